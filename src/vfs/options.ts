import type { Problem } from '../diagnostics/log.js'
import type { Format } from '../plugin/types.js'

export const SHOW_CHOICES = ['all', 'raw', 'decoded'] as const
export type Show = (typeof SHOW_CHOICES)[number]

export const DEFAULT_CACHE_SIZE = 256 * 2 ** 20

export interface Options {
  /** The most bytes of unpacked and decoded data to keep in memory. 256 MiB by default. */
  cacheSize?: number
  /** `decoded` keeps the raw files that have no sibling. `all` by default. */
  show?: Show
  /** Read the source as this format only. */
  format?: string
  /** Formats whose files stay ordinary files. */
  plain?: string[]
  /** Plug-in formats to read besides the built-in ones. */
  formats?: readonly Format[]
  /** For pictures that have none: a palette file, or the id or name of an entry. */
  palette?: string
  /** The code page of texts and names. */
  encoding?: string
  /** Show what the symbolic links in real folders lead to. */
  followLinks?: boolean
  /** Add an `index.html` to each folder. */
  gallery?: boolean
  /** Called once for each problem. */
  onProblem?: (problem: Problem) => void
}
