import { pipeline, Readable } from 'node:stream'
import { createGunzip, createInflateRaw, inflateRawSync, inflateSync } from 'node:zlib'
import { damaged, RetroError } from '../io/errors.js'
import { clamp } from '../io/numbers.js'
import { type ByteSource, chunksOf } from '../io/source.js'

const CHUNK_BYTES = 256 * 1024

function brokenStream(error: unknown): RetroError {
  return error instanceof RetroError
    ? error
    : damaged(`the deflate stream is broken: ${(error as Error).message}`)
}

/** `wanted` is about how much will be read, so that a look at the start unpacks little more. */
export async function* inflated(
  packed: ByteSource,
  wanted: number,
  framing: 'raw' | 'gzip' = 'raw',
): AsyncGenerator<Buffer> {
  const chunkSize = clamp(wanted, 1024, CHUNK_BYTES)
  const input = Readable.from(chunksOf(packed, chunkSize), { highWaterMark: 1 })
  const inflater = (framing === 'raw' ? createInflateRaw : createGunzip)({ chunkSize })
  try {
    // The last stream's iterator reports the errors of both.
    yield* pipeline(input, inflater, () => {}) as AsyncIterable<Buffer>
  } catch (error) {
    throw brokenStream(error)
  }
}

/** For small inputs, where setting up a stream takes longer than inflating. */
export function inflate(packed: Buffer, most: number, framing: 'raw' | 'zlib' = 'raw'): Buffer {
  try {
    return (framing === 'raw' ? inflateRawSync : inflateSync)(packed, { maxOutputLength: most })
  } catch (error) {
    throw brokenStream(error)
  }
}
