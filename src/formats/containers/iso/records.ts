/** Volume descriptors and directory records. */
import { damaged } from '../../../io/errors.js'
import { checkLimit } from '../../../io/limits.js'
import { roundUp } from '../../../io/numbers.js'
import { holdsText, littleEndian } from '../../../io/reader.js'
import { type ByteSource, readRange } from '../../../io/source.js'
import { FIRST_DESCRIPTOR, MAGIC, SECTOR_BYTES } from './sectors.js'

const MAX_DESCRIPTORS = 32
const Descriptor = { primary: 1, supplementary: 2, end: 255 } as const
const JOLIET_MARKS = ['%/@', '%/C', '%/E']
const ROOT_RECORD_OFFSET = 156

export const Flag = { directory: 0x02, associated: 0x04, continued: 0x80 } as const

export interface DirectoryRecord {
  offset: number
  size: number
  flags: number
  isInterleaved: boolean
  mtimeMs: number | undefined
  name: Buffer
  /** Where extensions such as Rock Ridge go. */
  systemUse: Buffer
}

/** The last of the seven bytes is the zone, in quarters of an hour. */
export function dateIn(bytes: Buffer): number | undefined {
  const [year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0, zone = 0] = bytes
  if (month < 1 || month > 12 || day < 1) return undefined
  return Date.UTC(1900 + year, month - 1, day, hour, minute - 15 * ((zone << 24) >> 24), second)
}

function parseRecord(bytes: Buffer): DirectoryRecord {
  const reader = littleEndian(bytes, 1)
  const offset = (reader.u8() + reader.u32()) * SECTOR_BYTES
  const size = reader.skip(4).u32()
  const mtimeMs = dateIn(reader.skip(4).take(7))
  const flags = reader.u8()
  const isInterleaved = reader.u16() !== 0
  const name = reader.skip(4).take(reader.u8())
  return {
    offset,
    size,
    flags,
    isInterleaved,
    mtimeMs,
    name,
    systemUse: bytes.subarray(roundUp(reader.position, 2)),
  }
}

/** The first two are the directory itself and its parent. */
export async function readRecords(
  disc: ByteSource,
  { offset, size }: Pick<DirectoryRecord, 'offset' | 'size'>,
): Promise<DirectoryRecord[]> {
  checkLimit('unpackedBytes', size)
  const bytes = await readRange(disc, offset, size)
  const records: DirectoryRecord[] = []
  for (let at = 0; at < bytes.length;) {
    const length = bytes[at]!
    if (length > 0) {
      records.push(parseRecord(bytes.subarray(at, at + length)))
      checkLimit('entries', records.length)
    }
    // No record crosses into the next sector.
    at = length > 0 ? at + length : roundUp(at + 1, SECTOR_BYTES)
  }
  if (!records[0]?.name.equals(Buffer.of(0))) {
    throw damaged(`no directory starts at byte ${offset} of the disc`)
  }
  return records
}

export interface Roots {
  primary: DirectoryRecord
  joliet?: DirectoryRecord
  /** How many sectors the volume declares. */
  sectors: number
}

/** `start` is the first sector of a session. */
export async function readRoots(disc: ByteSource, start = 0): Promise<Roots> {
  let primary: DirectoryRecord | undefined
  let joliet: DirectoryRecord | undefined
  let sectors = 0
  const first = start + FIRST_DESCRIPTOR
  for (let sector = first; sector < first + MAX_DESCRIPTORS; sector++) {
    const descriptor = await readRange(disc, sector * SECTOR_BYTES, SECTOR_BYTES)
    if (!holdsText(descriptor, MAGIC, 1) || descriptor[0] === Descriptor.end) break
    const root = (): DirectoryRecord =>
      parseRecord(descriptor.subarray(ROOT_RECORD_OFFSET, ROOT_RECORD_OFFSET + 34))
    if (
      descriptor[0] === Descriptor.supplementary &&
      JOLIET_MARKS.some(mark => holdsText(descriptor, mark, 88))
    ) {
      joliet ??= root()
    }
    if (descriptor[0] !== Descriptor.primary) continue
    if (descriptor.readUInt16LE(128) !== SECTOR_BYTES) {
      throw damaged(`its blocks are not of ${SECTOR_BYTES} bytes`)
    }
    primary ??= root()
    sectors ||= descriptor.readUInt32LE(80)
  }
  if (!primary) throw damaged('it has no primary volume descriptor')
  return { primary, joliet, sectors }
}
