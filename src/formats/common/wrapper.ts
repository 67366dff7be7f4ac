/** One packed stream, such as gzip's, whose unpacked size only its end tells for sure. */
import { type Damage, isDamage } from '../../io/errors.js'
import { fixed } from '../../io/fields.js'
import { checkLimit } from '../../io/limits.js'
import { type ByteSource, gather } from '../../io/source.js'
import { cachedNow, type Store } from '../../io/store.js'
import type { Wrapper } from '../format.js'
import { checkStrongRatio, exactly, MAX_IN_MEMORY } from './unpacked.js'

/** Up to this size, a file is unpacked as soon as it is seen, so that a broken one stays a plain file. */
const SMALL_BYTES = 2 ** 20
/** What the probes of all containers read, but for those of a few kinds of disk image. */
const START_BYTES = 64 * 1024

/** Gives the unpacked bytes, each chunk only until the next is asked for. `wanted` is about how many will be read. */
export type Unpacker = (wanted: number) => AsyncIterable<Buffer>

class PackedStream {
  constructor(
    private readonly packedSize: number,
    private readonly unpacker: Unpacker,
    private readonly store: Store,
  ) {}

  async *chunks(wanted = Infinity): AsyncGenerator<Buffer> {
    let size = 0
    for await (const chunk of this.unpacker(wanted)) {
      size += chunk.length
      checkLimit('spooledBytes', size)
      checkStrongRatio(this.packedSize, size)
      yield chunk
    }
  }

  /** The content, unless it is too large for memory. If it is damaged, only its start can be read. */
  async inMemory(): Promise<ByteSource | undefined> {
    const { bytes, damage } = await this.readUpTo(MAX_IN_MEMORY)
    const size = bytes.length
    if (size >= MAX_IN_MEMORY) return undefined
    if (damage) return { ...this.preview(size), readInto: () => Promise.reject(damage) }
    const again = (): Promise<Buffer> => gather(exactly(size, this.chunks()), size, { toEnd: true })
    return cachedNow(bytes, again, (...parts) => this.store.bytes(...parts))
  }

  /** A source that unpacks from the start for each read, and has zeros where the stream ends or is broken. */
  preview(size: number): ByteSource {
    const padded = async (length: number): Promise<Buffer> => {
      checkLimit('unpackedBytes', length)
      return fixed((await this.readUpTo(length)).bytes, length)
    }
    const kept = this.store.scratch(START_BYTES, () => padded(START_BYTES))
    const start = async (length: number): Promise<Buffer> =>
      length <= START_BYTES ? (await kept.get()).subarray(0, length) : padded(length)
    async function readInto(target: Buffer, offset: number): Promise<void> {
      const bytes = await start(offset + target.length)
      bytes.copy(target, 0, offset)
    }
    return { size, start, readInto }
  }

  /** Damage is not thrown, since it matters only once the bytes before it show a container. */
  private async readUpTo(limit: number): Promise<{ bytes: Buffer; damage?: Damage }> {
    const parts: Buffer[] = []
    let size = 0
    try {
      for await (const chunk of this.chunks(limit)) {
        parts.push(Buffer.from(chunk))
        size += chunk.length
        if (size >= limit) break
      }
      return { bytes: Buffer.concat(parts) }
    } catch (error) {
      if (!isDamage(error)) throw error
      return { bytes: Buffer.concat(parts), damage: error }
    }
  }
}

export async function wrapperOf(
  packed: ByteSource,
  unpacker: Unpacker,
  /** The unpacked size that the file declares, if that is believable. */
  declaredSize: number | undefined,
  store: Store,
): Promise<Wrapper> {
  const stream = new PackedStream(packed.size, unpacker, store)
  const small = packed.size <= SMALL_BYTES && (await stream.inMemory())
  if (small) return { inner: small }
  const mayFit = packed.size > SMALL_BYTES && packed.size < MAX_IN_MEMORY
  return {
    inner: stream.preview(declaredSize ?? Math.max(2 * packed.size, MAX_IN_MEMORY)),
    unpack: async () =>
      (mayFit && (await stream.inMemory())) || store.spoolAll(() => stream.chunks()),
  }
}
