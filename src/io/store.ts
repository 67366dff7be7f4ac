import type { ByteSource } from './source.js'

/** Where costly results are kept. Any of them may be forgotten, and is then made again. */
export interface Store {
  /**
   * Bytes that can only be made all at once. Concurrent readers share one call of `make`.
   * Ranges see the result cut or zero-padded to `size`; `whole` gives it as it is.
   */
  bytes(size: number, make: () => Promise<Buffer>, start?: ByteSource['start']): ByteSource
  /** Bytes too many for memory. None is served until `produce` has ended without an error. */
  spool(size: number, produce: () => AsyncIterable<Buffer>, start?: ByteSource['start']): ByteSource
  /** A new, empty set of numbered values, each taking about `bytesOf` it in memory. */
  shelf<T extends object>(bytesOf: (value: T) => number): Shelf<T>
}

export interface Shelf<T> {
  get(key: number): T | undefined
  set(key: number, value: T): void
}
