/** A ZIP's central directory. It is read here because libraries refuse copies that unzip accepts. */
import { crc32 } from 'node:zlib'
import { damaged, Unsupported } from '../../../io/errors.js'
import { checkLimit } from '../../../io/limits.js'
import { type ByteReader, holdsText, littleEndian } from '../../../io/reader.js'
import { type ByteSource, readRange, readStart } from '../../../io/source.js'
import { dosDate } from '../../common/dates.js'

const END_MARK = 'PK\x05\x06'
const END_BYTES = 22
const LONG_END_MARK = 'PK\x06\x06'
const LONG_END_BYTES = 56
const LOCATOR_BYTES = 20
const MAX_COMMENT_BYTES = 0xffff
const IN_LONG_FIELD = 0xffffffff
const UTF8_FLAG = 0x800
const Extra = { zip64: 0x0001, ntfs: 0x000a, unixTime: 0x5455, unicodePath: 0x7075 } as const
/** Windows counts from 1601. */
const WINDOWS_EPOCH_MS = -11_644_473_600_000

export interface Member {
  name: Buffer
  /** The name that it declares as Unicode, if it does. */
  unicodeName: string | undefined
  system: number
  flags: number
  method: number
  crc: number
  packedSize: number
  size: number
  attributes: number
  headerOffset: number
  mtimeMs: number | undefined
}

const u64 = (reader: ByteReader): number => reader.u32() + reader.u32() * 2 ** 32

/** A field that runs past the end is cut there. */
function extraFields(bytes: Buffer): Map<number, Buffer> {
  const fields = new Map<number, Buffer>()
  for (const reader = littleEndian(bytes); reader.remaining >= 4;) {
    fields.set(reader.u16(), reader.take(Math.min(reader.u16(), reader.remaining)))
  }
  return fields
}

/** A Unix time with its top bit set is before 1970, unless the DOS date says that it is after 2037. */
function exactDate(extras: Map<number, Buffer>, isLate: boolean): number | undefined {
  const unix = extras.get(Extra.unixTime)
  const ntfs = extras.get(Extra.ntfs)
  if (unix && unix.length >= 5 && unix[0]! & 1) {
    return (isLate ? unix.readUInt32LE(1) : unix.readInt32LE(1)) * 1000
  }
  return ntfs && ntfs.length >= 16
    ? u64(littleEndian(ntfs, 8)) / 10_000 + WINDOWS_EPOCH_MS
    : undefined
}

/** The field has the CRC of the name that it stands for, and is stale once that has been changed. */
function unicodeNameOf(name: Buffer, flags: number, field: Buffer | undefined): string | undefined {
  if (field && field.length > 5 && field.readUInt32LE(1) === crc32(name)) {
    return field.toString('utf8', 5)
  }
  return flags & UTF8_FLAG ? name.toString() : undefined
}

function readMember(reader: ByteReader, shift: number): Member {
  if (!holdsText(reader.take(4), 'PK\x01\x02')) {
    throw damaged('the ZIP has a broken central directory')
  }
  const system = reader.skip(1).u8()
  const flags = reader.skip(2).u16()
  const method = reader.u16()
  const time = reader.u16()
  const date = reader.u16()
  const crc = reader.u32()
  const packedSize = reader.u32()
  const size = reader.u32()
  const nameBytes = reader.u16()
  const extraBytes = reader.u16()
  const commentBytes = reader.u16()
  const attributes = reader.skip(4).u32()
  const headerOffset = reader.u32()
  const name = reader.take(nameBytes)
  const extras = extraFields(reader.take(extraBytes))
  reader.skip(commentBytes)
  const longFields = littleEndian(extras.get(Extra.zip64) ?? Buffer.alloc(0))
  const widened = (value: number): number =>
    value === IN_LONG_FIELD && longFields.remaining >= 8 ? u64(longFields) : value
  return {
    name,
    unicodeName: unicodeNameOf(name, flags, extras.get(Extra.unicodePath)),
    system,
    flags,
    method,
    crc,
    attributes,
    size: widened(size),
    packedSize: widened(packedSize),
    headerOffset: widened(headerOffset) + shift,
    mtimeMs: exactDate(extras, 1980 + (date >> 9) > 2037) ?? dosDate(date, time),
  }
}

interface Extent {
  count: number
  size: number
  /** As recorded. */
  offset: number
  /** Where it really ends. */
  end: number
}

/** `undefined` if there is no end record. Old modem transfers padded files, so it need not be last. */
export async function findDirectory(source: ByteSource): Promise<Extent | undefined> {
  const start = Math.max(
    0,
    source.size - END_BYTES - MAX_COMMENT_BYTES - LOCATOR_BYTES - LONG_END_BYTES,
  )
  const tail = await readRange(source, start, source.size - start)
  const at =
    tail.length < END_BYTES ? -1 : tail.lastIndexOf(END_MARK, tail.length - END_BYTES, 'latin1')
  if (at < 0) return undefined
  const longAt = at - LOCATOR_BYTES - LONG_END_BYTES
  if (longAt >= 0 && holdsText(tail, LONG_END_MARK, longAt)) {
    const reader = littleEndian(tail, longAt + 32)
    return { count: u64(reader), size: u64(reader), offset: u64(reader), end: start + longAt }
  }
  if (
    tail.readUInt16LE(at + 4) > 0 &&
    tail.readUInt16LE(at + 4) < 0xffff &&
    !holdsText(await readStart(source, 4), 'PK\x03\x04')
  ) {
    throw new Unsupported(
      'it is the last part of a spanned ZIP, which is not read; join the parts with zip -s 0',
    )
  }
  const reader = littleEndian(tail, at + 10)
  return { count: reader.u16(), size: reader.u32(), offset: reader.u32(), end: start + at }
}

/** The records of the members, which are parsed as they are asked for. */
export async function readCentralDirectory(source: ByteSource): Promise<() => Generator<Member>> {
  const extent = await findDirectory(source)
  if (!extent) throw damaged('the ZIP is cut short: its central directory is missing')
  const { count, size, offset, end } = extent
  checkLimit('entries', count)
  checkLimit('unpackedBytes', size)
  if (offset + size > end) {
    throw damaged('the ZIP has lost a part: its central directory is out of place')
  }
  // Offsets may leave out what was put in front of the archive, such as a program that unpacks it.
  const isInPlace = count === 0 || holdsText(await readRange(source, offset, 4), 'PK\x01\x02')
  const shift = isInPlace ? 0 : end - size - offset
  const records = await readRange(source, offset + shift, size)
  return function* members() {
    const reader = littleEndian(records)
    // The count has 16 bits, and some writers let it wrap.
    for (let found = 1; found <= count || reader.remaining > 0xffff; found++) {
      checkLimit('entries', found)
      yield readMember(reader, shift)
    }
  }
}
