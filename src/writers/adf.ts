import {
  BLOCK_BYTES,
  BlockType,
  Field,
  Kind,
  OLD_DATA_HEADER_BYTES,
  TABLE_SLOTS,
  wordSum,
} from '../formats/containers/adf/floppy.js'
import { DOUBLE_DENSITY_BYTES } from '../formats/containers/adf/index.js'
import { be32, join } from '../io/fields.js'
import { times } from '../io/numbers.js'
import type { Files } from './files.js'

const BLOCKS = DOUBLE_DENSITY_BYTES / BLOCK_BYTES
const ROOT = BLOCKS / 2
const BITMAP = ROOT + 1
const OWN_NUMBER = 4
const TABLE_SIZE = 12
const FIRST_DATA = 16
const BITMAP_POINTERS = 312

function slotOf(name: string): number {
  return (
    [...join(name.toUpperCase())].reduce((hash, code) => (hash * 13 + code) & 0x7ff, name.length) %
    TABLE_SLOTS
  )
}

class DiskWriter {
  readonly image = Buffer.alloc(DOUBLE_DENSITY_BYTES)
  private last = BITMAP

  constructor(private readonly isFast: boolean) {}

  writeRoot(files: Files): void {
    join('DOS', Number(this.isFast)).copy(this.image)
    this.put(ROOT, TABLE_SIZE, be32(TABLE_SLOTS))
    this.put(ROOT, BITMAP_POINTERS, be32(-1, BITMAP))
    this.writeChildren(ROOT, files)
    this.finishHeader(ROOT, 'Demo', Kind.root)
  }

  /** The free-space bitmap stays zero, which marks the disk as full. */
  private allocate(): number {
    this.last = this.last === BLOCKS - 1 ? 2 : this.last + 1
    if (this.last === ROOT) throw new RangeError('the files do not fit on a floppy')
    return this.last
  }

  private put(number: number, offset: number, bytes: Buffer): void {
    bytes.copy(this.image, number * BLOCK_BYTES + offset)
  }

  private seal(number: number, type: number): void {
    this.put(number, 0, be32(type))
    this.put(number, Field.checksum, be32(-wordSum(this.image.subarray(number * BLOCK_BYTES)) | 0))
  }

  private finishHeader(number: number, name: string, kind: number): void {
    this.put(number, Field.name, join(name.length, name))
    this.put(number, Field.kind, be32(kind))
    this.seal(number, BlockType.header)
  }

  private writeChildren(parent: number, files: Files): void {
    const chains = new Array<number>(TABLE_SLOTS).fill(0)
    for (const [name, content] of Object.entries(files)) {
      const number = this.allocate()
      this.put(number, OWN_NUMBER, be32(number))
      this.put(number, Field.next, be32(chains[slotOf(name)]!, parent))
      chains[slotOf(name)] = number
      if (Buffer.isBuffer(content)) this.writeData(number, content)
      else this.writeChildren(number, content)
      this.finishHeader(number, name, Buffer.isBuffer(content) ? Kind.file : Kind.directory)
    }
    this.put(parent, Field.table, be32(...chains))
  }

  private writeData(header: number, data: Buffer): void {
    const dataBytes = BLOCK_BYTES - (this.isFast ? 0 : OLD_DATA_HEADER_BYTES)
    const blocks = times(Math.ceil(data.length / dataBytes), () => this.allocate())
    blocks.forEach((number, index) => {
      const part = data.subarray(index * dataBytes, (index + 1) * dataBytes)
      this.put(
        number,
        0,
        this.isFast
          ? part
          : join(be32(0, header, index + 1, part.length, blocks[index + 1] ?? 0, 0), part),
      )
      if (!this.isFast) this.seal(number, BlockType.data)
    })
    this.put(header, FIRST_DATA, be32(blocks[0] ?? 0))
    this.put(header, Field.size, be32(data.length))

    const lists = times(Math.ceil(blocks.length / TABLE_SLOTS), index =>
      index === 0 ? header : this.allocate(),
    )
    lists.forEach((list, index) => {
      const pointers = blocks.slice(index * TABLE_SLOTS, (index + 1) * TABLE_SLOTS)
      this.put(list, OWN_NUMBER, be32(list, pointers.length))
      this.put(list, Field.table + 4 * (TABLE_SLOTS - pointers.length), be32(...pointers.reverse()))
      this.put(list, Field.extension, be32(lists[index + 1] ?? 0, Kind.file))
      if (list === header) return
      this.put(list, Field.parent, be32(header))
      this.seal(list, BlockType.extension)
    })
  }
}

export function writeAdf(files: Files, { isFast = false } = {}): Buffer {
  const writer = new DiskWriter(isFast)
  writer.writeRoot(files)
  return writer.image
}

/** A floppy image with its checksums made right again, so that damage gets past them. */
export function resealed(image: Buffer): Buffer {
  const copy = Buffer.from(image)
  for (let at = 0; at + BLOCK_BYTES <= copy.length; at += BLOCK_BYTES) {
    if (!Object.values<number>(BlockType).includes(copy.readUInt32BE(at))) continue
    const block = copy.subarray(at)
    block.writeInt32BE((block.readInt32BE(Field.checksum) - wordSum(block)) | 0, Field.checksum)
  }
  return copy
}
