import type { Context, Format } from '../formats/format.js'
import type { Edition } from './following/edition.js'
import type { Inodes } from './inodes.js'
import type { Show } from './options.js'
import type { Place } from './place.js'
import type { Residents } from './residents.js'
import type { Selection } from './selection.js'
import type { Lineage } from './sets/lineage.js'

/** Where a directory lies. */
export interface Position {
  /** From the root, which is ''. */
  path: string
  place: Place
  /** How many archives lie around it. */
  nesting: number
  /** Its own, if it is an ordinary folder. */
  lineage: Lineage | undefined
  /** What it is a part of. The entries of a real folder each have their own, where that is followed. */
  edition: Edition
}

/** What all the directories of one tree share. */
export interface Services {
  formats: readonly Format[]
  decoding: Pick<Context, 'encoding' | 'palette' | 'machine'>
  inodes: Inodes
  residents: Residents
  show: Show
  selection?: Selection
}
