/** tar, LHA, ARJ, RAR and 7z, with nothing packed. Each character of a name is one byte. */
import { crc32 } from 'node:zlib'
import { BLOCK_BYTES, checksumOf } from '../formats/containers/tar/index.js'
import { type Field, fixed, join, le16, le32 } from '../io/fields.js'
import { roundUp, startsOf, sum, times } from '../io/numbers.js'
import { type Files, flatten } from './files.js'

const NEW_YEAR_1990 = { dos: 0x14210000, unix: 631_152_000 }

export function writeTar(files: Files): Buffer {
  const octal = (value: number, length: number): string =>
    `${value.toString(8).padStart(length - 1, '0')}\0`
  const members = flatten(files).flatMap(([path, data]) => {
    const numbers = [
      octal(0o644, 8),
      octal(0, 8),
      octal(0, 8),
      octal(data.length, 12),
      octal(NEW_YEAR_1990.unix, 12),
    ]
    const header = fixed(
      join(fixed(path, 100), numbers, fixed('', 8), fixed('0', 101), 'ustar\x0000'),
      BLOCK_BYTES,
    )
    header.write(octal(checksumOf(header), 7), 148)
    return [header, fixed(data, roundUp(data.length, BLOCK_BYTES))]
  })
  return join(members, Buffer.alloc(2 * BLOCK_BYTES))
}

function crc16(data: Buffer): number {
  return data.reduce((crc, byte) => {
    crc ^= byte
    for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0xa001 : 0)
    return crc
  }, 0)
}

export function writeLha(files: Files): Buffer {
  const members = flatten(files).map(([path, data]) => {
    const sizes = le32(data.length, data.length, NEW_YEAR_1990.dos)
    const header = join(
      '-lh0-',
      sizes,
      0x20,
      0,
      path.length,
      path.replaceAll('/', '\\'),
      le16(crc16(data)),
    )
    return join(header.length, sum(header), header, data)
  })
  return join(members, 0)
}

export function writeArj(files: Files): Buffer {
  const header = (type: number, sizes: Buffer, name: string): Buffer => {
    const body = join(
      30,
      11,
      1,
      0,
      0x10,
      0,
      type,
      0,
      le32(NEW_YEAR_1990.dos),
      sizes,
      le16(0, 0x20, 0),
      name,
      0,
      0,
    )
    return join('\x60\xea', le16(body.length), body, le32(crc32(body)), le16(0))
  }
  const members = flatten(files).flatMap(([path, data]) => [
    header(0, le32(data.length, data.length, crc32(data)), path),
    data,
  ])
  return join(header(2, le32(0, 0, 0), 'a.arj'), members, '\x60\xea', le16(0))
}

function rarBlock(type: number, flags: number, ...fields: Field[]): Buffer {
  const body = join(type, le16(flags, 7 + join(fields).length), fields)
  return join(le16(crc32(body) & 0xffff), body)
}

/** The format of RAR 4. With several volumes, each holds an equal piece of the files' bytes. */
export function writeRarVolumes(files: Files, count: number): Buffer[] {
  const members = flatten(files)
  const starts = startsOf(members.map(([, data]) => data.length))
  const volumeBytes = Math.ceil(starts.at(-1)! / count)
  return times(count, volume => {
    const isLast = volume === count - 1
    const blocks = members.flatMap(([path, data], index) => {
      const from = volume * volumeBytes - starts[index]!
      const to = isLast ? Infinity : from + volumeBytes
      if (to <= 0 || (from > 0 && from >= data.length)) return []
      const piece = data.subarray(Math.max(from, 0), to)
      const goesOn = to < data.length
      const facts = [
        le32(piece.length, data.length),
        2,
        le32(crc32(goesOn ? piece : data), NEW_YEAR_1990.dos),
        20,
        '0',
      ]
      const flags = 0x8000 | Number(from > 0) | (goesOn ? 2 : 0)
      return [
        rarBlock(0x74, flags, ...facts, le16(path.length), le32(0x20), path.replaceAll('/', '\\')),
        piece,
      ]
    })
    const flags = count === 1 ? 0 : 1 | (volume === 0 ? 0x100 : 0)
    return join(
      'Rar!\x1a\x07\0',
      rarBlock(0x73, flags, Buffer.alloc(6)),
      blocks,
      rarBlock(0x7b, 0x4000 | Number(!isLast)),
    )
  })
}

export function writeRar(files: Files): Buffer {
  return writeRarVolumes(files, 1)[0]!
}

/** One block holds all the files, none of which may be empty. */
export function writeSevenZip(files: Files, method: Field = 0): Buffer {
  const number = (value: number): Buffer => (value < 0x80 ? join(value) : join(0xf0, le32(value)))
  const members = flatten(files)
  const contents = members.map(([, data]) => data)
  const data = join(contents)
  const count = number(members.length)
  const names = join(
    0,
    members.map(([path]) => Buffer.from(`${path}\0`, 'utf16le')),
  )
  const packInfo = join(0x06, 0, 1, 0x09, number(data.length), 0)
  const copyCoder = join(
    0x07,
    0x0b,
    1,
    0,
    1,
    join(method).length,
    method,
    0x0c,
    number(data.length),
    0,
  )
  const sizes = contents.slice(0, -1).map(each => number(each.length))
  const streams = join(
    0x08,
    0x0d,
    count,
    0x09,
    sizes,
    0x0a,
    1,
    le32(...contents.map(each => crc32(each))),
    0,
  )
  const header = join(
    0x01,
    0x04,
    packInfo,
    copyCoder,
    streams,
    0,
    0x05,
    count,
    0x11,
    number(names.length),
    names,
    0,
    0,
  )
  const pointer = le32(data.length, 0, header.length, 0, crc32(header))
  return join('7z\xbc\xaf\x27\x1c', 0, 4, le32(crc32(pointer)), pointer, data, header)
}
