/** Where the parts of a FAT volume lie. */
import { roundUp, startsOf, times } from '../../../io/numbers.js'
import { holdsText, littleEndian } from '../../../io/reader.js'
import { type ByteSource, slice } from '../../../io/source.js'

export const SECTOR_BYTES = 512
export const ENTRY_BYTES = 32
const MAX_FAT12_CLUSTERS = 4084
const PARTITION_TABLE = 446
const FAT_PARTITIONS = [0x01, 0x04, 0x06, 0x0e]

interface Parameters {
  sectorBytes: number
  clusterSectors: number
  reserved: number
  tables: number
  rootEntries: number
  sectors: number
  tableSectors: number
}

/** In bytes. */
export interface Geometry {
  tableOffsets: number[]
  tableBytes: number
  rootOffset: number
  rootBytes: number
  dataOffset: number
  clusterBytes: number
  /** One more than the highest valid cluster. */
  clusterEnd: number
  isWide: boolean
}

/** DOS 1 wrote no parameters, and viruses and loaders write over them. The table's first byte and the size then tell. */
const STANDARD_FLOPPIES = [
  // Media byte, sectors, sectors in a cluster, entries in the root, sectors in a table
  [0xfe, 320, 1, 64, 1],
  [0xfc, 360, 1, 64, 2],
  [0xff, 640, 2, 112, 1],
  [0xfd, 720, 2, 112, 2],
  [0xf9, 1440, 2, 112, 3],
  // The Atari ST's tables are larger than they need be.
  [0xf9, 1440, 2, 112, 5],
  [0xf9, 2400, 1, 224, 7],
  [0xf0, 2880, 1, 224, 9],
  [0xf0, 5760, 2, 240, 9],
] as const

const isPowerOfTwo = (value: number): boolean => value > 0 && (value & (value - 1)) === 0

/** Atari ST disks have neither the jump in front nor the mark at the end of a PC's boot sector. */
function declaredParameters(head: Buffer): Parameters | undefined {
  const reader = littleEndian(head, 11)
  // Some ST images declare clusters of no sectors.
  const sectorBytes = reader.u16()
  const clusterSectors = reader.u8() || 2
  const reserved = reader.u16()
  const tables = reader.u8()
  const rootEntries = reader.u16()
  const sectors = reader.u16() || head.readUInt32LE(32)
  const tableSectors = reader.skip(1).u16()
  const isPlausible =
    [512, 1024, 2048, 4096, 8192].includes(sectorBytes) &&
    isPowerOfTwo(clusterSectors) &&
    [1, 2].includes(tables) &&
    [reserved, rootEntries, tableSectors].every(value => value > 0)
  return isPlausible
    ? { sectorBytes, clusterSectors, reserved, tables, rootEntries, sectors, tableSectors }
    : undefined
}

/** The nearest in size first. */
function impliedParameters(head: Buffer, imageBytes: number): Parameters[] {
  if (!holdsText(head, '\xff\xff', SECTOR_BYTES + 1)) return []
  const distance = ({ sectors }: Parameters): number =>
    Math.abs(sectors * SECTOR_BYTES - imageBytes)
  return STANDARD_FLOPPIES.filter(([mediaByte]) => mediaByte === head[SECTOR_BYTES])
    .map(([, sectors, clusterSectors, rootEntries, tableSectors]) => ({
      sectorBytes: SECTOR_BYTES,
      clusterSectors,
      reserved: 1,
      tables: 2,
      rootEntries,
      sectors,
      tableSectors,
    }))
    .sort((a, b) => distance(a) - distance(b))
}

function geometryOf(parameters: Parameters, imageBytes: number): Geometry {
  const { sectorBytes, clusterSectors, reserved, tables, rootEntries, sectors, tableSectors } =
    parameters
  const tableBytes = tableSectors * sectorBytes
  const starts = startsOf(
    times(tables, () => tableBytes),
    reserved * sectorBytes,
  )
  const rootOffset = starts.pop()!
  const rootBytes = rootEntries * ENTRY_BYTES
  const dataOffset = roundUp(rootOffset + rootBytes, sectorBytes)
  const clusterBytes = clusterSectors * sectorBytes
  const clustersIn = (bytes: number): number => Math.floor((bytes - dataOffset) / clusterBytes)
  const declared = clustersIn(sectors * sectorBytes)
  // Boot sectors get the total wrong, so a table too small for 16 bits a cluster overrules it.
  const isWide = declared > MAX_FAT12_CLUSTERS && tableBytes >= 2 * MAX_FAT12_CLUSTERS
  const clusters = Math.min(Math.max(declared, clustersIn(imageBytes)), isWide ? 0xfff5 : 0xff5)
  const clusterEnd = Math.min(clusters + 2, Math.floor(tableBytes / (isWide ? 2 : 1.5)))
  return {
    tableOffsets: starts,
    tableBytes,
    rootOffset,
    rootBytes,
    dataOffset,
    clusterBytes,
    clusterEnd,
    isWide,
  }
}

/** The readings that the first two sectors allow, the likeliest first. */
export function geometriesOf(head: Buffer, imageBytes: number): Geometry[] {
  if (head.length < 2 * SECTOR_BYTES) return []
  return [declaredParameters(head), ...impliedParameters(head, imageBytes)]
    .filter(parameters => parameters !== undefined)
    .map(parameters => geometryOf(parameters, imageBytes))
    .filter(({ rootOffset, rootBytes }) => rootOffset + rootBytes <= imageBytes)
}

/** The FAT partitions of a hard disk's image. */
export function partitionsOf(image: ByteSource, head: Buffer): ByteSource[] {
  if (!holdsText(head, '\x55\xaa', SECTOR_BYTES - 2)) return []
  return times(4, index => head.subarray(PARTITION_TABLE + 16 * index))
    .filter(record => FAT_PARTITIONS.includes(record[4]!))
    .map(record => record.readUInt32LE(8) * SECTOR_BYTES)
    .filter(start => start > 0 && start < image.size)
    .map(start => slice(image, start, image.size - start))
}
