/** CD images hold either each sector's 2,048 bytes of data, or all that the drive read. */
import { type ByteSource, readRange } from '../../../io/source.js'

export const SECTOR_BYTES = 2048
export const RAW_SECTOR_BYTES = 2352
export const SYNC = Buffer.from('00ffffffffffffffffffff00', 'hex')
const MODE_OFFSET = 15
/** Mode 2 has a subheader between the header and the data. */
const DATA_OFFSETS: Record<number, number> = { 1: 16, 2: 24 }

/** The data of an image that starts with `head`. */
export function dataOf(image: ByteSource, head: Buffer): ByteSource {
  const dataOffset = head.subarray(0, SYNC.length).equals(SYNC)
    ? DATA_OFFSETS[head[MODE_OFFSET] ?? 0]
    : undefined
  if (dataOffset === undefined) return image
  return {
    size: Math.floor(image.size / RAW_SECTOR_BYTES) * SECTOR_BYTES,
    async readInto(target, offset) {
      const first = Math.floor(offset / SECTOR_BYTES)
      const count = Math.ceil((offset + target.length) / SECTOR_BYTES) - first
      const raw = await readRange(image, first * RAW_SECTOR_BYTES, count * RAW_SECTOR_BYTES)
      for (
        let sector = 0, at = 0, skipped = offset % SECTOR_BYTES;
        at < target.length;
        sector++, skipped = 0
      ) {
        const start = sector * RAW_SECTOR_BYTES + dataOffset
        at += raw.copy(target, at, start + skipped, start + SECTOR_BYTES)
      }
    },
  }
}
