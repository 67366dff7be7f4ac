import { Flag } from '../formats/containers/iso/records.js'
import {
  FIRST_DESCRIPTOR,
  MAGIC,
  RAW_SECTOR_BYTES,
  SECTOR_BYTES,
  SYNC,
} from '../formats/containers/iso/sectors.js'
import { be16, be32, type Field, fixed, join, le16, le32 } from '../io/fields.js'
import { roundUp, times } from '../io/numbers.js'

const both16 = (value: number): Buffer => join(le16(value), be16(value))
const both32 = (value: number): Buffer => join(le32(value), be32(value))
const inSectors = (bytes: Buffer): Buffer => fixed(bytes, roundUp(bytes.length, SECTOR_BYTES))

const PATH_TABLES = FIRST_DESCRIPTOR + 2
const ROOT = PATH_TABLES + 2

function record(
  name: string,
  sector: number,
  size: number,
  flags: number,
  systemUse: Field = '',
): Buffer {
  const body = join(
    0,
    both32(sector),
    both32(size),
    [96, 1, 1, 0, 0, 0, 0],
    flags,
    0,
    0,
    both16(1),
    name.length,
    name,
  )
  const whole = join(fixed(join(0, body), roundUp(body.length + 1, 2)), systemUse)
  return fixed(whole, roundUp(whole.length, 2)).fill(roundUp(whole.length, 2), 0, 1)
}

function rockRidge(id: string, ...fields: Field[]): Buffer {
  return join(id, 4 + join(fields).length, 1, fields)
}

/** A disc with a few files in its root. A string is a link to a name, and brings in Rock Ridge. */
export function writeIso(files: Record<string, Buffer | string>): Buffer {
  const contents = Object.values(files).filter(content => typeof content !== 'string')
  const hasLinks = contents.length < Object.keys(files).length
  const dot = (name: string, systemUse?: Field): Buffer =>
    record(name, ROOT, SECTOR_BYTES, Flag.directory, systemUse)
  const dots = [dot('\0', hasLinks ? rockRidge('SP', 0xbe, 0xef, 0) : ''), dot('\x01')]
  let next = ROOT + 1
  const records = Object.entries(files).map(([name, content]) => {
    const longName = hasLinks ? rockRidge('NM', 0, name) : ''
    if (typeof content === 'string') {
      return record(
        `${name};1`,
        0,
        0,
        0,
        join(longName, rockRidge('SL', 0, 0, content.length, content)),
      )
    }
    const sector = next
    next += Math.ceil(content.length / SECTOR_BYTES)
    return record(`${name};1`, sector, content.length, 0, longName)
  })
  const pathTables = [join(1, 0, le32(ROOT), le16(1), 0, 0), join(1, 0, be32(ROOT), be16(1), 0, 0)]
  const primary = join(
    1,
    MAGIC,
    1,
    0,
    fixed('', 32, 0x20),
    fixed('DEMO', 32, 0x20),
    Buffer.alloc(8),
    both32(next),
    Buffer.alloc(32),
    both16(1),
    both16(1),
    both16(SECTOR_BYTES),
    both32(pathTables[0]!.length),
    le32(PATH_TABLES, 0),
    be32(PATH_TABLES + 1, 0),
    dot('\0'),
  )
  const sectors = [
    join(fixed(primary, 881), 1),
    join(255, MAGIC, 1),
    ...pathTables,
    join(dots, records),
    ...contents,
  ]
  return join(Buffer.alloc(FIRST_DESCRIPTOR * SECTOR_BYTES), sectors.map(inSectors))
}

/** The image as a drive would read it. Addresses and error correction are left as zeros. */
export function writeRawRip(image: Buffer, mode: 1 | 2): Buffer {
  const header = join(SYNC, 0, 0, 0, mode, Buffer.alloc(mode === 2 ? 8 : 0))
  return join(
    times(image.length / SECTOR_BYTES, sector =>
      fixed(
        join(header, image.subarray(sector * SECTOR_BYTES, (sector + 1) * SECTOR_BYTES)),
        RAW_SECTOR_BYTES,
      ),
    ),
  )
}
