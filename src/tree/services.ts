import type { Context, Format } from '../formats/format.js'
import type { Inodes } from './inodes.js'
import type { Show } from './options.js'

/** What all the directories of one tree share. */
export interface Services {
  formats: readonly Format[]
  decoding: Pick<Context, 'store' | 'encoding' | 'palette'>
  inodes: Inodes
  show: Show
}
