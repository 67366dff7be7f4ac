import type { ByteSource } from './source.js'

/** Where costly results are kept. Any of them may be forgotten, and is then made again. */
export interface Store {
  /**
   * Bytes that can only be made all at once. Concurrent readers share one call of `make`.
   * Ranges see the result cut or zero-padded to `size`; `whole` gives it as it is.
   */
  bytes(size: number, make: () => Promise<Buffer>, start?: ByteSource['start']): ByteSource
  /** As `bytes`, for a file that is handed on: a reader that takes all of it at once leaves nothing kept. */
  readOnce(size: number, make: () => Promise<Buffer>): ByteSource
  /** Bytes too many for memory. None is served until `produce` has ended without an error. */
  spool(size: number, produce: () => AsyncIterable<Buffer>, start?: ByteSource['start']): ByteSource
  /** A new, empty set of numbered values, each taking about `bytesOf` it in memory. */
  slots<T extends object>(bytesOf: (value: T) => number): Slots<T>
  /** A place for the workings of one file, which are of no use once a few other files have been read. */
  workbench<T extends object>(bytesOf: (value: T) => number): Slots<T>
}

export interface Slots<T> {
  get(key: number): T | undefined
  set(key: number, value: T): void
}

/** As `deferred`, for workings that take about `bytes` of memory: they are kept only as long as there is room. */
export function remade(
  store: Store,
  size: number,
  bytes: number,
  make: () => Promise<ByteSource>,
): ByteSource {
  let shelf: Slots<ByteSource> | undefined
  async function remake(target: Buffer, offset: number): Promise<void> {
    const made = await make()
    ;(shelf ??= store.workbench(() => bytes)).set(0, made)
    return made.readInto(target, offset)
  }
  return {
    size,
    readInto(target, offset) {
      const kept = shelf?.get(0)
      return kept ? kept.readInto(target, offset) : remake(target, offset)
    },
  }
}
