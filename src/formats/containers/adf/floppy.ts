/** The blocks of an AmigaDOS floppy, and the files that they form. */
import { damaged } from '../../../io/errors.js'
import { bigEndian } from '../../../io/reader.js'
import { type ByteSource, readRange } from '../../../io/source.js'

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
  count: 8,
  dataSize: 12,
  checksum: 20,
  table: 24,
  size: 324,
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

  async fileContent(header: Buffer): Promise<Buffer> {
    const size = header.readUInt32BE(Field.size)
    if (size > this.image.size) throw damaged(`it declares ${size} bytes, more than the disk holds`)
    const content = Buffer.allocUnsafe(size)
    const visited = new Set<number>()
    const unvisited = (number: number): number => {
      if (number === 0) throw damaged(`its blocks end before its ${size} bytes do`)
      if (visited.has(number)) throw damaged(`its blocks form a loop at block ${number}`)
      visited.add(number)
      return number
    }
    for (let list = header, at = 0; at < size;) {
      // The table is filled from its end.
      for (const number of tableIn(list).reverse().slice(0, list.readUInt32BE(Field.count))) {
        if (at < size) at += (await this.dataIn(unvisited(number))).copy(content, at)
      }
      if (at < size) {
        list = await this.block(unvisited(list.readUInt32BE(Field.extension)), BlockType.extension)
      }
    }
    return content
  }

  private rawBlock(number: number): Promise<Buffer> {
    if ((number + 1) * BLOCK_BYTES > this.image.size) {
      throw damaged(`block ${number} lies past the end of the disk`)
    }
    return readRange(this.image, number * BLOCK_BYTES, BLOCK_BYTES)
  }

  private async dataIn(number: number): Promise<Buffer> {
    if (this.isFast) return this.rawBlock(number)
    const block = await this.block(number, BlockType.data)
    return bigEndian(block, OLD_DATA_HEADER_BYTES).take(block.readUInt32BE(Field.dataSize))
  }
}
