/**
 * The lowest layer: bytes by range, the checked reader, limits and errors. Everything that has
 * bytes is a `ByteSource`. An archive's entry is a slice of another source, or the result of
 * unpacking one, which is why containers nest without the formats knowing of each other.
 */
import type { RetroError } from './errors.js'
import { once } from './memo.js'
import { indexAt, startsOf } from './numbers.js'
import { outOfRange } from './reader.js'
import type { MaybePromise } from './tasks.js'

/** Bytes that can be read by range. */
export interface ByteSource {
  readonly size: number
  /** Fills all of `target`. The caller keeps the range inside `size`. */
  readInto(target: Buffer, offset: number): MaybePromise<void>
  /** Everything at once, where that saves a copy. The result must not be changed. */
  whole?(): Promise<Buffer>
  /** Up to `length` first bytes, where that is cheaper than unpacking and checking all. */
  start?(length: number): Promise<Buffer>
}

const CHUNK_BYTES = 256 * 1024
const PREVIEW_BYTES = 1024 * 1024
const PREVIEW_SPARE = 8 * 1024

export async function readRange(
  source: ByteSource,
  offset: number,
  length: number,
): Promise<Buffer> {
  if (offset + length > source.size) throw outOfRange(offset, length, source.size)
  const bytes = Buffer.allocUnsafe(length)
  await source.readInto(bytes, offset)
  return bytes
}

export function readAll(source: ByteSource): Promise<Buffer> {
  return source.whole?.() ?? readRange(source, 0, source.size)
}

/** The first `length` bytes, or all of them if there are fewer. */
export async function readStart(source: ByteSource, length: number): Promise<Buffer> {
  if (length >= source.size) return (await readAll(source)).subarray(0, length)
  return source.start?.(length) ?? readRange(source, 0, length)
}

let spareBuffer: Buffer | undefined

/** Lends all the bytes to `use`, in memory that is used again: fresh pages cost more than the read. */
export async function withAllBytes<T>(source: ByteSource, use: (bytes: Buffer) => T): Promise<T> {
  if (source.size > CHUNK_BYTES) return use(await readAll(source))
  const buffer = spareBuffer ?? Buffer.allocUnsafe(CHUNK_BYTES)
  spareBuffer = undefined
  try {
    const bytes = buffer.subarray(0, source.size)
    await source.readInto(bytes, 0)
    return use(bytes)
  } finally {
    spareBuffer = buffer
  }
}

export async function* chunksOf(
  source: ByteSource,
  chunkBytes = CHUNK_BYTES,
): AsyncGenerator<Buffer> {
  for (let at = 0; at < source.size; at += chunkBytes) {
    yield await readRange(source, at, Math.min(chunkBytes, source.size - at))
  }
}

export function fromBytes(bytes: Buffer): ByteSource {
  return {
    size: bytes.length,
    readInto(target, offset) {
      bytes.copy(target, 0, offset)
    },
    whole: async () => bytes,
  }
}

/** An entry that is listed but cannot be read. */
export function unreadable(size: number, error: RetroError): ByteSource {
  // The kernel never asks for the bytes of an empty file, so the error would go unseen.
  return { size: Math.max(size, 1), readInto: () => Promise.reject(error) }
}

/** A part of a source. One that reaches past the end is unreadable as a whole. */
export function slice(source: ByteSource, start: number, size: number): ByteSource {
  if (size === 0) return fromBytes(Buffer.alloc(0))
  if (start + size > source.size) {
    return unreadable(size, outOfRange(start, size, source.size))
  }
  return { size, readInto: (target, offset) => source.readInto(target, start + offset) }
}

/** A source whose size is known at once and whose content is located by the first read. */
export function deferred(size: number, open: () => Promise<ByteSource>): ByteSource {
  const opened = once(open)
  return { size, readInto: async (target, offset) => (await opened()).readInto(target, offset) }
}

/** The same bytes for reading headers: near the start, packed data is unpacked only so far. */
export function preview(source: ByteSource): ByteSource {
  if (!source.start) return source
  let start: Buffer = Buffer.alloc(0)
  return {
    size: source.size,
    async readInto(target, offset) {
      const end = offset + target.length
      if (end > PREVIEW_BYTES) return source.readInto(target, offset)
      // With some to spare, since the next header is seldom far.
      if (start.length < end) {
        start = await readStart(source, Math.min(end + PREVIEW_SPARE, source.size))
      }
      if (start.length < end) throw outOfRange(offset, target.length, start.length)
      start.copy(target, 0, offset)
    },
  }
}

/** A row of `count` pieces. `startOf(count)` is where the last one ends. */
export function pieces(
  count: number,
  startOf: (index: number) => number,
  readPiece: (index: number, target: Buffer, offset: number) => void | Promise<void>,
): ByteSource {
  return {
    size: startOf(count),
    async readInto(target, offset) {
      const end = offset + target.length
      for (let index = indexAt(offset, count, startOf), at = offset; at < end; index++) {
        const until = Math.min(startOf(index + 1), end)
        if (until > at) {
          await readPiece(index, target.subarray(at - offset, until - offset), at - startOf(index))
        }
        at = until
      }
    },
  }
}

export function concat(parts: readonly (ByteSource | Buffer)[]): ByteSource {
  const sources = parts.map(part => (Buffer.isBuffer(part) ? fromBytes(part) : part))
  const starts = startsOf(sources.map(source => source.size))
  return pieces(
    sources.length,
    index => starts[index]!,
    (index, target, offset) => sources[index]!.readInto(target, offset),
  )
}

/** The first `length` bytes of a stream. With `toEnd` it is read on, so that its last checks are made. */
export async function gather(
  chunks: AsyncIterable<Buffer>,
  length: number,
  { toEnd = false } = {},
): Promise<Buffer> {
  const bytes = Buffer.allocUnsafe(length)
  let size = 0
  for await (const chunk of chunks) {
    size += chunk.copy(bytes, size)
    if (size === length && !toEnd) break
  }
  return bytes.subarray(0, size)
}
