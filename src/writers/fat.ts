import { ENTRY_BYTES, SECTOR_BYTES } from '../formats/containers/fat/geometry.js'
import { MSA_MAGIC, RUN_MARK } from '../formats/containers/fat/msa.js'
import { be16, fixed, join, le16, le32 } from '../io/fields.js'
import { times } from '../io/numbers.js'
import { BitWriter } from './bits.js'
import type { Files } from './files.js'
import { runsIn } from './picture.js'

const SECTORS = 720
const TRACK_SECTORS = 9
const CLUSTER_BYTES = 2 * SECTOR_BYTES
const ROOT_ENTRIES = 112
const TABLE_SECTORS = 2
const END_OF_CHAIN = 0xfff
const FOLDER = 0x10

/** A single-sided floppy of the Atari ST. Names must fit 8.3. */
export function writeFat(files: Files): Buffer {
  const next = [0xff8, END_OF_CHAIN]
  const data: Buffer[] = []
  function store(bytes: Buffer): number {
    const first = next.length
    const count = Math.ceil(bytes.length / CLUSTER_BYTES)
    for (let index = 1; index <= count; index++) {
      next.push(index < count ? first + index : END_OF_CHAIN)
    }
    data.push(fixed(bytes, count * CLUSTER_BYTES))
    return count > 0 ? first : 0
  }
  const recordsOf = (folder: Files): Buffer =>
    join(
      Object.entries(folder).map(([name, content]) => {
        const [stem = '', extension = ''] = name.toUpperCase().split('.')
        const isFile = Buffer.isBuffer(content)
        const cluster = store(isFile ? content : join(recordsOf(content), 0))
        return join(
          fixed(join(stem.padEnd(8), extension.padEnd(3), isFile ? 0 : FOLDER), 26),
          le16(cluster),
          le32(isFile ? content.length : 0),
        )
      }),
    )
  const root = fixed(recordsOf(files), ROOT_ENTRIES * ENTRY_BYTES)
  const bits = new BitWriter()
  for (const cluster of next) bits.put(cluster, 12)
  const table = fixed(bits.finish(), TABLE_SECTORS * SECTOR_BYTES)
  const boot = join(
    fixed(0xe9, 11),
    le16(SECTOR_BYTES),
    2,
    le16(1),
    2,
    le16(ROOT_ENTRIES, SECTORS),
    0xf8,
    le16(TABLE_SECTORS, TRACK_SECTORS, 1),
  )
  const image = join(fixed(boot, SECTOR_BYTES), table, table, root, data)
  if (image.length > SECTORS * SECTOR_BYTES) {
    throw new RangeError('the files do not fit on a floppy')
  }
  return fixed(image, SECTORS * SECTOR_BYTES)
}

/** Packs what `writeFat` gives. */
export function writeMsa(image: Buffer): Buffer {
  const trackBytes = TRACK_SECTORS * SECTOR_BYTES
  const tracks = times(image.length / trackBytes, index => {
    const track = image.subarray(index * trackBytes, (index + 1) * trackBytes)
    const packed = join(
      runsIn(track).flatMap(({ value, length }) =>
        length > 4 || value === RUN_MARK
          ? join(RUN_MARK, value, be16(length))
          : Buffer.alloc(length, value),
      ),
    )
    const kept = packed.length < trackBytes ? packed : track
    return join(be16(kept.length), kept)
  })
  return join(be16(MSA_MAGIC, TRACK_SECTORS, 0, 0, tracks.length - 1), tracks)
}
