/** What passes between 7-Zip's thread and ours. */

export const WINDOW_BYTES = 2 ** 20

/** After each report but the last, the worker sleeps until `turn` is set. */
export interface SharedMemory {
  turn: Int32Array
  input: Uint8Array
  output: Uint8Array
}

export interface Job {
  words: string[]
  /** The sizes of the archive's volumes, which lie one after the other in what is read. Most archives are one. */
  volumeSizes: readonly number[]
  /** Patterns for the members wanted. All are, without any. */
  patterns?: string[]
}

/** A line that 7-Zip printed, or how many bytes it wrote. */
export type Event = string | number

export type Report =
  | { kind: 'read'; offset: number; length: number }
  | { kind: 'out of memory' }
  | { kind: 'output'; events: Event[]; exitCode?: number }
