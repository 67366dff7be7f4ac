import { FIRST_DESCRIPTOR, Flag, MAGIC } from '../formats/iso/records.js'
import { RAW_SECTOR_BYTES, SECTOR_BYTES, SYNC } from '../formats/iso/sectors.js'
import { be16, be32, fixed, join, le16, le32 } from '../io/fields.js'
import { roundUp, times } from '../io/numbers.js'

const both16 = (value: number): Buffer => join(le16(value), be16(value))
const both32 = (value: number): Buffer => join(le32(value), be32(value))
const inSectors = (bytes: Buffer): Buffer => fixed(bytes, roundUp(bytes.length, SECTOR_BYTES))

const PATH_TABLES = FIRST_DESCRIPTOR + 2
const ROOT = PATH_TABLES + 2

function record(name: string, sector: number, size: number, flags: number): Buffer {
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
  const length = roundUp(body.length + 1, 2)
  return fixed(join(length, body), length)
}

/** A disc with a few files in its root, and no extensions. */
export function writeIso(files: Record<string, Buffer>): Buffer {
  const dots = ['\0', '\x01'].map(name => record(name, ROOT, SECTOR_BYTES, Flag.directory))
  let next = ROOT + 1
  const records = Object.entries(files).map(([name, data]) => {
    const sector = next
    next += Math.ceil(data.length / SECTOR_BYTES)
    return record(`${name};1`, sector, data.length, 0)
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
    dots[0]!,
  )
  const sectors = [
    join(fixed(primary, 881), 1),
    join(255, MAGIC, 1),
    ...pathTables,
    join(dots, records),
    ...Object.values(files),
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
