import type { Context, Format } from '../formats/format.js'
import type { Inodes } from './inodes.js'
import type { Lineage } from './lineage.js'
import type { Show } from './options.js'
import type { Place } from './place.js'
import type { Selection } from './selection.js'

/** Where a directory lies. */
export interface Position {
  /** From the root, which is ''. */
  path: string
  place: Place
  /** How many archives lie around it. */
  nesting: number
  lineage: Lineage | undefined
}

/** What all the directories of one tree share. */
export interface Services {
  formats: readonly Format[]
  decoding: Pick<Context, 'store' | 'encoding' | 'palette' | 'machine'>
  inodes: Inodes
  show: Show
  selection?: Selection
}
