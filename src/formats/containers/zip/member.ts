/** A member's bytes. Apart from a look at its start, none is served before its CRC has been checked. */
import { pipeline, Readable } from 'node:stream'
import { crc32, createInflateRaw, inflateRawSync } from 'node:zlib'
import { damaged, RetroError } from '../../../io/errors.js'
import { checkLimit, checkRatio } from '../../../io/limits.js'
import {
  type ByteSource,
  chunksOf,
  deferred,
  readStart,
  slice,
  unreadable,
  withAllBytes,
} from '../../../io/source.js'
import type { Store } from '../../../io/store.js'
import { breathe, once } from '../../../io/tasks.js'
import type { Member } from './directory.js'

const STORED = 0
const DEFLATED = 8
const SMALL_BYTES = 64 * 1024
const MOST_IN_MEMORY = 8 * 2 ** 20
const INFLATE_CHUNK_BYTES = 256 * 1024

function brokenStream(error: unknown): RetroError {
  return error instanceof RetroError
    ? error
    : damaged(`the deflate stream is broken: ${(error as Error).message}`)
}

async function* inflated(packed: ByteSource, wanted: number): AsyncGenerator<Buffer> {
  const chunkSize = Math.min(Math.max(wanted, 1024), INFLATE_CHUNK_BYTES)
  const input = Readable.from(chunksOf(packed, chunkSize), { highWaterMark: 1 })
  try {
    // The last stream's iterator reports the errors of both.
    yield* pipeline(input, createInflateRaw({ chunkSize }), () => {}) as AsyncIterable<Buffer>
  } catch (error) {
    throw brokenStream(error)
  }
}

/** Setting up a stream takes longer than inflating a small member. */
async function* inflatedAtOnce(packed: ByteSource): AsyncGenerator<Buffer> {
  try {
    yield await withAllBytes(packed, bytes =>
      inflateRawSync(bytes, { maxOutputLength: SMALL_BYTES }),
    )
  } catch (error) {
    throw brokenStream(error)
  }
}

async function* checked(chunks: AsyncIterable<Buffer>, member: Member): AsyncGenerator<Buffer> {
  let [size, crc] = [0, 0]
  for await (const chunk of chunks) {
    size += chunk.length
    if (size > member.uncompressedSize) break
    crc = crc32(chunk, crc)
    yield chunk
    await breathe()
  }
  if (size !== member.uncompressedSize) {
    throw damaged(`it does not hold the ${member.uncompressedSize} bytes declared`)
  }
  if (crc !== member.crc32) throw damaged('it fails its CRC')
}

/** Stops reading once it has `most` bytes. */
async function gather(chunks: AsyncIterable<Buffer>, most = Infinity): Promise<Buffer> {
  const parts: Buffer[] = []
  let size = 0
  for await (const chunk of chunks) {
    parts.push(chunk)
    if ((size += chunk.length) >= most) break
  }
  return Buffer.concat(parts, Math.min(size, most))
}

function storedBytes(packed: ByteSource, member: Member): ByteSource {
  const verified = once(async () => {
    for await (const chunk of checked(chunksOf(packed), member)) void chunk
  })
  return {
    size: member.uncompressedSize,
    readInto: (target, offset) => verified().then(() => packed.readInto(target, offset)),
    start: length => readStart(packed, Math.min(length, member.uncompressedSize)),
  }
}

function deflatedBytes(packed: ByteSource, member: Member, store: Store): ByteSource {
  const size = member.uncompressedSize
  if (Math.max(size, packed.size) <= SMALL_BYTES) {
    return store.bytes(size, () => gather(checked(inflatedAtOnce(packed), member)))
  }
  const chunks = (wanted: number): AsyncIterable<Buffer> => {
    checkLimit('spooledBytes', size)
    checkRatio(packed.size, size)
    return inflated(packed, wanted)
  }
  const all = (): AsyncIterable<Buffer> => checked(chunks(size), member)
  const start = async (length: number): Promise<Buffer> =>
    gather(chunks(length), Math.min(length, size))
  return size > MOST_IN_MEMORY
    ? store.spool(size, all, start)
    : store.bytes(size, () => gather(all()), start)
}

export function memberBytes(
  archive: ByteSource,
  member: Member,
  dataOffset: () => Promise<number>,
  store: Store,
): ByteSource {
  const { compressionMethod: method, compressedSize, uncompressedSize } = member
  if (member.isEncrypted()) {
    return unreadable(
      uncompressedSize,
      damaged('it is encrypted; unpack the ZIP with its password first'),
    )
  }
  if (method !== STORED && method !== DEFLATED) {
    return unreadable(
      uncompressedSize,
      damaged(
        `its compression method ${method} is neither stored nor deflated; unpack the ZIP first`,
      ),
    )
  }
  if (compressedSize > archive.size) {
    return unreadable(
      uncompressedSize,
      damaged(`it declares ${compressedSize} packed bytes, more than the ZIP has`),
    )
  }
  const packed = deferred(compressedSize, async () =>
    slice(archive, await dataOffset(), compressedSize),
  )
  return method === STORED ? storedBytes(packed, member) : deflatedBytes(packed, member, store)
}
