/** The cache as the formats see it. src/cache implements it. */
import type { ByteSource } from './source.js'
import { andThen, type MaybePromise } from './tasks.js'

/** Where costly results are kept. Any of them may be evicted, and is then made again. */
export interface Store {
  /**
   * Bytes that can only be made all at once. Concurrent readers share one call of `make`.
   * Ranges see the result cut or zero-padded to `size`; `whole` gives it as it is.
   */
  bytes(size: number, make: () => Promise<Buffer>, start?: ByteSource['start']): ByteSource
  /** As `bytes`, but not kept after a reader has taken all of it, since the kernel then has it. */
  readOnce(size: number, make: () => Promise<Buffer>): ByteSource
  /** Bytes too many for memory. None is served until `produce` has ended without an error. */
  spool(size: number, produce: () => AsyncIterable<Buffer>, start?: ByteSource['start']): ByteSource
  /** As `spool`, for a stream whose size only its end tells. It is read at once. */
  spoolAll(produce: () => AsyncIterable<Buffer>): Promise<ByteSource>
  /** A new, empty set of numbered values, each taking about `bytesOf` it in memory. */
  slots<T extends object>(bytesOf: (value: T) => number): Slots<T>
  /** A value of about `bytes` that serves one file, and is evicted once a few others have been read. */
  scratch<T extends object>(bytes: number, make: () => Promise<T>): Scratch<T>
}

export interface Slots<T> {
  get(key: number): T | undefined
  set(key: number, value: T): void
}

export interface Scratch<T> {
  get(): MaybePromise<T>
  /** Frees the value now. The next `get` makes it again. */
  evict(): void
}

/** For bytes that had to be made to learn their size. They go into the cache, and `again` makes them once evicted. */
export async function cachedNow(
  bytes: Buffer,
  again: () => Promise<Buffer>,
  keep: Store['readOnce'],
): Promise<ByteSource> {
  let first: Buffer | undefined = bytes
  const source = keep(bytes.length, async () => first ?? again())
  await source.whole!()
  first = undefined
  return source
}

/** A source of `size` bytes that is served by a scratch value, such as a synthesiser. */
export function fromScratch(size: number, scratch: Scratch<ByteSource>): ByteSource {
  return {
    size,
    readInto: (target, offset) => andThen(scratch.get(), made => made.readInto(target, offset)),
  }
}
