/** MSA: an Atari ST floppy, run-coded track by track. */
import { damaged, located } from '../../../io/errors.js'
import { bigEndian } from '../../../io/reader.js'
import { type ByteSource, pieces, readRange } from '../../../io/source.js'
import { SECTOR_BYTES } from './geometry.js'

export const MSA_MAGIC = 0x0e0f
export const RUN_MARK = 0xe5
const HEADER_BYTES = 10
const LAST_TRACK = 86
const MAX_SECTORS = 36

function unpackTrack(packed: Buffer, size: number): Buffer {
  if (packed.length === size) return packed
  const track = Buffer.alloc(size)
  let at = 0
  for (const reader = bigEndian(packed); reader.remaining > 0 && at <= size;) {
    const byte = reader.u8()
    if (byte !== RUN_MARK) track[at++] = byte
    else {
      const value = reader.u8()
      const end = at + reader.u16()
      track.fill(value, at, Math.min(size, end))
      at = end
    }
  }
  if (at !== size) throw damaged(`it does not unpack to ${size} bytes`)
  return track
}

/** The plain sectors, or `undefined` if it is no MSA. A broken track fails only its own reads. */
export function sectorsOfMsa(image: ByteSource, head: Buffer): ByteSource | undefined {
  if (head.length < HEADER_BYTES || head.readUInt16BE() !== MSA_MAGIC) return undefined
  const reader = bigEndian(head, 2)
  const sectors = reader.u16()
  const sides = reader.u16() + 1
  const first = reader.u16()
  const last = reader.u16()
  if (sectors < 1 || sectors > MAX_SECTORS || sides > 2 || first > last || last > LAST_TRACK) {
    return undefined
  }

  const trackBytes = sectors * SECTOR_BYTES
  const starts = [HEADER_BYTES]
  async function readTrack(index: number): Promise<Buffer> {
    while (starts.length <= index + 1) {
      const known = starts.length - 1
      starts[known + 1] =
        starts[known]! + 2 + (await readRange(image, starts[known]!, 2)).readUInt16BE()
    }
    return unpackTrack(
      await readRange(image, starts[index]! + 2, starts[index + 1]! - starts[index]! - 2),
      trackBytes,
    )
  }
  return pieces(
    (last + 1) * sides,
    index => index * trackBytes,
    async (index, target, offset) => {
      if (index < first * sides) {
        target.fill(0)
        return
      }
      const track = await readTrack(index - first * sides).catch((error: unknown) => {
        throw located(`track ${Math.floor(index / sides)}`, error)
      })
      track.copy(target, 0, offset)
    },
  )
}
