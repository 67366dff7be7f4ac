import { pipeline, Readable } from 'node:stream'
import { createInflateRaw, inflateRawSync, inflateSync } from 'node:zlib'
import { asRetroError, codeOf, damaged, type RetroError } from '../io/errors.js'
import { clamp } from '../io/numbers.js'
import { type ByteSource, chunksOf } from '../io/source.js'

const CHUNK_BYTES = 256 * 1024

/** Only zlib's own complaints are damage. The stream also passes on the errors of its input. */
function brokenStream(error: unknown): RetroError {
  const isComplaint = /^(Z_(DATA_ERROR|BUF_ERROR|NEED_DICT)|ERR_BUFFER_TOO_LARGE)$/.test(
    codeOf(error) ?? '',
  )
  return isComplaint
    ? damaged(`the deflate stream is broken: ${(error as Error).message}`)
    : asRetroError(error)
}

/**
 * `wanted` is about how much will be read, so that a look at the start unpacks little more. It
 * returns how many packed bytes the stream took.
 */
export async function* inflated(
  packed: ByteSource,
  wanted: number,
): AsyncGenerator<Buffer, number> {
  const chunkSize = clamp(wanted, 1024, CHUNK_BYTES)
  const input = Readable.from(chunksOf(packed, chunkSize), { highWaterMark: 1 })
  const inflater = createInflateRaw({ chunkSize })
  try {
    // The last stream's iterator reports the errors of both.
    yield* pipeline(input, inflater, () => {}) as AsyncIterable<Buffer>
    return inflater.bytesWritten
  } catch (error) {
    throw brokenStream(error)
  }
}

/** For small inputs, where setting up a stream takes longer than inflating. */
export function inflate(packed: Buffer, maxBytes: number, framing: 'raw' | 'zlib' = 'raw'): Buffer {
  try {
    return (framing === 'raw' ? inflateRawSync : inflateSync)(packed, {
      maxOutputLength: maxBytes,
      chunkSize: clamp(maxBytes, 64, CHUNK_BYTES),
    })
  } catch (error) {
    throw brokenStream(error)
  }
}
