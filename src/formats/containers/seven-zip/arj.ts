/** ARJ. Its headers are walked here too, for the dates that 7-Zip gets wrong. */
import { crc32 } from 'node:zlib'
import { holdsText } from '../../../io/reader.js'
import { readRange } from '../../../io/source.js'
import { dosDate } from '../../common/dates.js'
import type { Kind } from './archive.js'

const MAGIC = '\x60\xea'
const LONGEST_HEADER = 2600
const SHORTEST_HEADER = 30
/** On these systems, dates are Unix times. */
const UNIX_SYSTEMS = [2, 8]

/** Two bytes of magic are weak, so the checksum is a part of it. */
function isHeader(head: Buffer): boolean {
  const size = holdsText(head, MAGIC) && head.length >= 4 ? head.readUInt16LE(2) : 0
  if (size < SHORTEST_HEADER || size > LONGEST_HEADER || size + 8 > head.length) return false
  return head.readUInt32LE(4 + size) === crc32(head.subarray(4, 4 + size))
}

export const ARJ: Kind = {
  type: 'arj',
  what: 'an ARJ archive',
  mark: [MAGIC, 0],
  matches: isHeader,
  isSound: isHeader,
  async *corrections(archive) {
    const u16At = async (at: number): Promise<number> =>
      (await readRange(archive, at, 2)).readUInt16LE()
    for (let at = 0; (await u16At(at + 2)) > 0;) {
      const isMember = at > 0
      const header = await readRange(archive, at + 4, SHORTEST_HEADER)
      // A CRC follows the header, and each of its extensions.
      at += 8 + (await u16At(at + 2))
      while ((await u16At(at)) > 0) at += 6 + (await u16At(at))
      at += 2
      if (!isMember) continue
      at += header.readUInt32LE(12)
      yield member => {
        member.mtimeMs = UNIX_SYSTEMS.includes(header[3]!)
          ? header.readUInt32LE(8) * 1000
          : dosDate(header.readUInt16LE(10), header.readUInt16LE(8))
      }
    }
  },
}
