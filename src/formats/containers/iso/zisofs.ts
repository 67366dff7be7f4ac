/** zisofs: a file deflated in blocks, which Linux unpacks as it reads the disc. */
import { inflate } from '../../../compression/deflate.js'
import { damaged, Unsupported } from '../../../io/errors.js'
import { clamp, times } from '../../../io/numbers.js'
import { holdsText, littleEndian } from '../../../io/reader.js'
import { type ByteSource, concat, deferred, readRange, unreadable } from '../../../io/source.js'
import type { Store } from '../../../io/store.js'

const HEADER_BYTES = 16
const BLOCK_BITS = { min: 15, max: 17 }

/** `field` is the file's ZF field: the method, the sizes of header and block, and the true size. */
export function zisofsContent(packed: ByteSource, field: Buffer, store: Store): ByteSource {
  const reader = littleEndian(field, 3)
  const blockBits = reader.u8()
  const size = reader.u32()
  if (!holdsText(field, 'pz') || blockBits < BLOCK_BITS.min || blockBits > BLOCK_BITS.max) {
    return unreadable(size, new Unsupported('it is packed by a kind of zisofs that is not read'))
  }
  const blockBytes = 2 ** blockBits

  async function unpackBlock(index: number, length: number): Promise<Buffer> {
    const pointers = littleEndian(await readRange(packed, HEADER_BYTES + 4 * index, 8))
    const start = pointers.u32()
    const end = pointers.u32()
    if (start === end) return Buffer.alloc(length)
    const stream = await readRange(packed, start, clamp(end - start, 0, 2 * blockBytes))
    const block = inflate(stream, blockBytes, 'zlib')
    if (block.length < length) throw damaged(`its zisofs block ${index} is cut short`)
    return block
  }
  return deferred(size, async () =>
    concat(
      times(Math.ceil(size / blockBytes), index => {
        const length = Math.min(blockBytes, size - index * blockBytes)
        return store.bytes(length, () => unpackBlock(index, length))
      }),
    ),
  )
}
