/** One packed stream, such as gzip's, whose unpacked size only its end tells for sure. */
import { unlessDamaged } from '../../io/errors.js'
import { checkLimit } from '../../io/limits.js'
import type { ByteSource } from '../../io/source.js'
import type { Store } from '../../io/store.js'
import type { Wrapper } from '../format.js'
import { checkStrongRatio, exactly, MAX_IN_MEMORY, unpacked } from './unpacked.js'

/** Up to this size, a file is unpacked as soon as it is seen, so that a broken one stays a plain file. */
const SMALL_BYTES = 2 ** 20

/** Gives the unpacked bytes. `wanted` is about how many will be read. */
export type Unpacker = (wanted: number) => AsyncIterable<Buffer>

export async function wrapperOf(
  packed: ByteSource,
  unpacker: Unpacker,
  /** The unpacked size that the file declares, if that is believable. */
  declaredSize: number | undefined,
  store: Store,
): Promise<Wrapper> {
  async function* chunks(wanted: number): AsyncGenerator<Buffer> {
    let size = 0
    for await (const chunk of unpacker(wanted)) {
      size += chunk.length
      checkLimit('spooledBytes', size)
      checkStrongRatio(packed.size, size)
      yield chunk
    }
  }

  /** Copies up to `limit` bytes, and tells how many there were. Damage matters only once they show a container. */
  async function readUpTo(limit: number, target?: Buffer): Promise<number> {
    let size = 0
    await unlessDamaged(async () => {
      for await (const chunk of chunks(limit)) {
        if (target) chunk.copy(target, size)
        size += chunk.length
        if (size >= limit) break
      }
    })
    return size
  }

  async function start(length: number): Promise<Buffer> {
    checkLimit('unpackedBytes', length)
    const bytes = Buffer.alloc(length)
    await readUpTo(length, bytes)
    return bytes
  }

  async function inMemory(): Promise<ByteSource | undefined> {
    const size = await readUpTo(MAX_IN_MEMORY)
    return size < MAX_IN_MEMORY
      ? unpacked(store, size, () => exactly(size, chunks(size)), start)
      : undefined
  }

  const small = packed.size <= SMALL_BYTES && (await inMemory())
  if (small) return { inner: small }
  const size = declaredSize ?? Math.max(2 * packed.size, MAX_IN_MEMORY)
  async function readInto(target: Buffer, offset: number): Promise<void> {
    const bytes = await start(offset + target.length)
    bytes.copy(target, 0, offset)
  }
  return {
    inner: { size, start, readInto },
    unpack: async () =>
      (packed.size < MAX_IN_MEMORY && (await inMemory())) || store.spoolAll(() => chunks(Infinity)),
  }
}
