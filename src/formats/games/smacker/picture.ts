/** A frame's picture: runs of blocks of 4 by 4 pixels. A row of a block is written as one word. */
import { sum, times } from '../../../io/numbers.js'
import type { Header } from '../../common/smacker-header.js'
import type { Bits } from './bits.js'
import { WordTree } from './trees.js'

export const Block = { twoColours: 0, full: 1, unchanged: 2, solid: 3 } as const
const RUN_LENGTHS = Int32Array.from(times(64, code => (code < 59 ? code + 1 : 128 << (code - 59))))
/** How a full block is stored. Version 2 has only the first. */
const Detail = { fine: 0, doubled: 1, tall: 2 } as const
const EACH_BYTE = 0x01010101
/** For four bits of a map, the bytes of a row that they set. */
const MASKS = Int32Array.from(
  times(16, bits => Math.imul(Math.imul(bits, 0x204081) & EACH_BYTE, 0xff)),
)

export class PictureDecoder {
  private readonly maps: WordTree
  private readonly colours: WordTree
  private readonly full: WordTree
  private readonly types: WordTree

  constructor(
    private readonly header: Header,
    trees: Bits,
  ) {
    this.maps = new WordTree(trees)
    this.colours = new WordTree(trees)
    this.full = new WordTree(trees)
    this.types = new WordTree(trees)
    trees.check()
  }

  get bytes(): number {
    return sum([this.maps, this.colours, this.full, this.types].map(({ tree }) => tree.bytes))
  }

  paint(pixels: Uint8Array, bits: Bits): void {
    const { width, height, version } = this.header
    const screen = new DataView(pixels.buffer, pixels.byteOffset, pixels.length)
    const columns = width >> 2
    const blocks = (width >> 2) * (height >> 2)
    for (const tree of [this.maps, this.colours, this.full, this.types]) tree.startFrame()
    for (let block = 0; block < blocks;) {
      const type = this.types.read(bits)
      const kind = type & 3
      const end = Math.min(blocks, block + RUN_LENGTHS[(type >> 2) & 63]!)
      const detail =
        kind !== Block.full || version === 2
          ? Detail.fine
          : bits.take(1) || bits.take(1) * Detail.tall
      if (kind === Block.unchanged) block = end
      for (; block < end; block++) {
        const row = (block / columns) | 0
        const at = 4 * (row * width + block - row * columns)
        if (kind === Block.full) this.paintFull(screen, at, bits, detail)
        else if (kind === Block.twoColours) this.paintTwoColours(screen, at, bits)
        else {
          for (let y = 0; y < 4; y++) {
            screen.setInt32(at + y * width, Math.imul(type >> 8, EACH_BYTE), true)
          }
        }
        bits.check()
      }
      bits.check()
    }
  }

  private paintTwoColours(screen: DataView, at: number, bits: Bits): void {
    const colours = this.colours.read(bits)
    const map = this.maps.read(bits)
    const low = Math.imul(colours & 0xff, EACH_BYTE)
    const difference = Math.imul(colours >> 8, EACH_BYTE) ^ low
    for (let y = 0; y < 4; y++) {
      screen.setInt32(
        at + y * this.header.width,
        low ^ (difference & MASKS[(map >> (4 * y)) & 15]!),
        true,
      )
    }
  }

  private paintFull(screen: DataView, at: number, bits: Bits, detail: number): void {
    const {
      full,
      header: { width },
    } = this
    for (let y = 0, row = 0; y < 4; y++) {
      if (detail === Detail.fine || y % 2 === 0) {
        const word = full.read(bits)
        // The right half of a row comes first.
        row =
          detail === Detail.doubled
            ? Math.imul((word & 0xff) | ((word >> 8) << 16), 0x101)
            : (word << 16) | full.read(bits)
      }
      screen.setInt32(at + y * width, row, true)
    }
  }
}
