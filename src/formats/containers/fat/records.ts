/** The records of a FAT directory. */
import { join } from '../../../io/fields.js'
import { untilNul } from '../../../io/reader.js'
import { dosDate } from '../../common/dates.js'
import { ENTRY_BYTES, type Geometry } from './geometry.js'

const END = 0x00
const DELETED = 0xe5
const STANDS_FOR_E5 = 0x05
const Attribute = { label: 0x08, longName: 0x0f, folder: 0x10, unused: 0xc0 } as const
const Lower = { stem: 0x08, extension: 0x10 } as const
const LAST_PIECE = 0x40

export interface DirectoryRecord {
  shortName: Buffer
  longName: string | undefined
  isFolder: boolean
  /** It looks like a file's record, and not like a program's code. */
  isPlausible: boolean
  cluster: number
  size: number
  mtimeMs: number | undefined
}

function shortNameIn(record: Buffer): Buffer {
  const part = (start: number, end: number, lowerBit: number): string => {
    const text = untilNul(record.subarray(start, end)).toString('latin1').replace(/ +$/, '')
    return record[12]! & lowerBit ? text.replace(/[A-Z]/g, letter => letter.toLowerCase()) : text
  }
  const extension = part(8, 11, Lower.extension)
  const name = join(part(0, 8, Lower.stem), extension && `.${extension}`)
  if (name[0] === STANDS_FOR_E5) name[0] = DELETED
  return name
}

/** Pieces come last first, and carry the checksum of the short name that they belong to. */
function longNameOf(pieces: readonly Buffer[], record: Buffer): string | undefined {
  const checksum = record
    .subarray(0, 11)
    .reduce((total, byte) => (((total >> 1) | (total << 7)) + byte) & 0xff, 0)
  if (
    pieces.length !== ((pieces[0]?.[0] ?? -1) ^ LAST_PIECE) ||
    pieces.some(piece => piece[13] !== checksum)
  ) {
    return undefined
  }
  const units = pieces
    .toReversed()
    .flatMap(piece => [piece.subarray(1, 11), piece.subarray(14, 26), piece.subarray(28)])
  return join(units).toString('utf16le').split('\0', 1)[0]
}

export function parseRecords(bytes: Buffer, { clusterEnd }: Geometry): DirectoryRecord[] {
  const records: DirectoryRecord[] = []
  let pieces: Buffer[] = []
  for (let at = 0; at + ENTRY_BYTES <= bytes.length && bytes[at] !== END; at += ENTRY_BYTES) {
    const record = bytes.subarray(at, at + ENTRY_BYTES)
    const attributes = record[11]!
    if (record[0] === DELETED) continue
    if (attributes === Attribute.longName) {
      pieces = record[0]! & LAST_PIECE ? [record] : [...pieces.slice(-20), record]
      continue
    }
    const shortName = shortNameIn(record)
    const longName = longNameOf(pieces, record)
    pieces = []
    if (attributes & Attribute.label || /^\.\.?$/.test(shortName.toString('latin1'))) continue
    const cluster = record.readUInt16LE(26)
    const size = record.readUInt32LE(28)
    const isFolder = (attributes & Attribute.folder) !== 0
    const hasPlace = cluster >= 2 ? cluster < clusterEnd : size === 0 && !isFolder
    const isNamed = shortName.length > 0 && shortName.every(byte => byte >= 0x20)
    records.push({
      shortName,
      longName,
      isFolder,
      isPlausible: isNamed && hasPlace && !(attributes & Attribute.unused),
      cluster,
      size,
      mtimeMs: dosDate(record.readUInt16LE(24), record.readUInt16LE(22)),
    })
  }
  return records
}
