/** The blocks of an AmigaDOS floppy, and the files that they form. */
import { damaged, isDamage, type RetroError, unlessDamaged } from '../../../io/errors.js'
import { be32 } from '../../../io/fields.js'
import { bigEndian } from '../../../io/reader.js'
import { type ByteSource, deferred, pieces, readRange, unreadable } from '../../../io/source.js'

export const BLOCK_BYTES = 512
export const TABLE_SLOTS = 72
export const BlockType = { header: 2, data: 8, extension: 16 } as const
export const Kind = {
  root: 1,
  directory: 2,
  softLink: 3,
  directoryLink: 4,
  file: -3,
  fileLink: -4,
} as const
export const Field = {
  owner: 4,
  count: 8,
  dataSize: 12,
  checksum: 20,
  table: 24,
  size: 324,
  date: 420,
  name: 432,
  linked: 468,
  next: 496,
  parent: 500,
  extension: 504,
  kind: 508,
} as const
export const OLD_DATA_HEADER_BYTES = 24
const LONGEST_NAME = 30

export function wordSum(block: Buffer): number {
  let total = 0
  for (let at = 0; at < BLOCK_BYTES; at += 4) total = (total + block.readInt32BE(at)) | 0
  return total
}

export function nameIn(header: Buffer): Buffer {
  return header.subarray(
    Field.name + 1,
    Field.name + 1 + Math.min(header[Field.name]!, LONGEST_NAME),
  )
}

/** Days since 1978, minutes and fiftieths of a second, in local time. */
export function dateIn(header: Buffer): number | undefined {
  const reader = bigEndian(header, Field.date)
  const days = reader.u32()
  const minutes = reader.u32()
  const ticks = reader.u32()
  return (days > 0 && new Date(1978, 0, 1 + days, 0, minutes, 0, ticks * 20).getTime()) || undefined
}

export function tableIn(block: Buffer): number[] {
  const reader = bigEndian(block, Field.table)
  return reader.list(TABLE_SLOTS, () => reader.u32())
}

export class Floppy {
  /** The fast file system's data blocks have no header, and so no checksum. */
  constructor(
    private readonly image: ByteSource,
    private readonly isFast: boolean,
  ) {}

  async block(number: number, type: number): Promise<Buffer> {
    const block = await this.rawBlock(number)
    if (block.readUInt32BE() !== type) throw damaged(`block ${number} is not of type ${type}`)
    if (wordSum(block) !== 0) throw damaged(`block ${number} fails its checksum`)
    return block
  }

  /** A broken block fails only the reads that touch it. */
  fileContent(header: Buffer): ByteSource {
    const size = header.readUInt32BE(Field.size)
    if (size > this.image.size) {
      return unreadable(size, damaged(`it declares ${size} bytes, more than the disk holds`))
    }
    return deferred(size, async () => {
      const isFast = this.isFast && !(await this.startsWithOldBlock(header))
      const dataBytes = BLOCK_BYTES - (isFast ? 0 : OLD_DATA_HEADER_BYTES)
      const count = Math.ceil(size / dataBytes)
      const { blocks, damage } = await this.blocksOf(header, count)
      return pieces(
        count,
        index => Math.min(index * dataBytes, size),
        async (index, target, offset) => {
          const number = blocks[index]
          if (number === undefined) throw damage!
          const data = await (isFast
            ? this.rawBlock(number)
            : this.oldData(number, Math.min(dataBytes, size - index * dataBytes)))
          data.copy(target, 0, offset)
        },
      )
    })
  }

  /** Some disks in the old file system are flagged as fast ones. Their data blocks give them away. */
  private async startsWithOldBlock(header: Buffer): Promise<boolean> {
    const block = await unlessDamaged(() => this.rawBlock(tableIn(header).at(-1)!))
    const start = be32(BlockType.data, header.readUInt32BE(Field.owner), 1)
    return block?.subarray(0, start.length).equals(start) ?? false
  }

  /** As many of a file's data blocks as can be found, and why not the rest. */
  private async blocksOf(
    header: Buffer,
    count: number,
  ): Promise<{ blocks: number[]; damage?: RetroError }> {
    const blocks: number[] = []
    const visited = new Set<number>()
    const unvisited = (number: number): number => {
      if (number === 0) throw damaged('its blocks end before it does')
      if (visited.has(number)) throw damaged(`its blocks form a loop at block ${number}`)
      visited.add(number)
      return number
    }
    try {
      for (let list = header; ;) {
        // The table is filled from its end.
        for (const number of tableIn(list).reverse().slice(0, list.readUInt32BE(Field.count))) {
          if (blocks.length < count) blocks.push(unvisited(number))
        }
        if (blocks.length === count) return { blocks }
        list = await this.block(unvisited(list.readUInt32BE(Field.extension)), BlockType.extension)
      }
    } catch (error) {
      if (!isDamage(error)) throw error
      return { blocks, damage: error }
    }
  }

  private rawBlock(number: number): Promise<Buffer> {
    if ((number + 1) * BLOCK_BYTES > this.image.size) {
      throw damaged(`block ${number} lies past the end of the disk`)
    }
    return readRange(this.image, number * BLOCK_BYTES, BLOCK_BYTES)
  }

  private async oldData(number: number, size: number): Promise<Buffer> {
    const block = await this.block(number, BlockType.data)
    if (block.readUInt32BE(Field.dataSize) < size) throw damaged(`block ${number} is not full`)
    return block.subarray(OLD_DATA_HEADER_BYTES)
  }
}
