/** The DOS game's pictures: several images of 2, 4 or 8 bits a pixel, the leftmost in the highest bits. */
import { checkImageSize, checkLimit } from '../../../io/limits.js'
import { littleEndian } from '../../../io/reader.js'
import { type ByteSource, readAll } from '../../../io/source.js'
import { type Palette, paletteOf, withTransparent } from '../../../media/palette.js'
import type { Image, Raster } from '../../../media/values.js'
import { EGA, egaColour } from '../../common/ega.js'

/** The driver for 256 colours has no masks, and leaves this index out. */
const TRANSPARENT_INDEX = 255
/** The set that the game starts with, of the eight that the player can choose from. */
const CGA = paletteOf(4, index => egaColour([0, 11, 13, 15][index]!))

function unpackPixels(bytes: Buffer, count: number, bits: number): Uint8Array {
  return new Uint8Array(count).map(
    (_, at) => (bytes[(at * bits) >> 3]! >> (8 - bits - ((at * bits) & 7))) & ((1 << bits) - 1),
  )
}

/** `deepPalette` is for 256 colours, which are not in the picture. */
export async function dosImages(
  source: ByteSource,
  depth: number,
  deepPalette: Palette,
): Promise<Image[]> {
  const bits = Math.log2(depth)
  const fixedPalette = depth === 16 ? EGA : CGA
  const palette = depth === 256 ? deepPalette : fixedPalette
  const bytes = await readAll(source)
  const table = littleEndian(bytes)
  const count = table.u16()
  checkLimit('frames', count)
  return table.list(count, (): Image => {
    const reader = littleEndian(bytes, table.u16())
    // This is the mask's offset, but one in the retail game is wrong. The game takes what follows the pixels.
    const transparent = table.u16() !== 0
    const width = reader.u16()
    const height = reader.u16()
    checkImageSize(width, height)
    const area = width * height
    const pixelOffset = reader.position

    reader.skip(Math.ceil((area * bits) / 8))
    const maskOffset = reader.position
    const hasMask = transparent && depth < 256
    async function draw(): Promise<Raster> {
      const whole = await readAll(source)
      const pixels = unpackPixels(whole.subarray(pixelOffset), area, bits)
      if (!hasMask) {
        return {
          pixels,
          palette: transparent ? withTransparent(palette, TRANSPARENT_INDEX) : palette,
        }
      }
      const mask = unpackPixels(littleEndian(whole, maskOffset).take(Math.floor(area / 8)), area, 1)
      // Every colour may be in use, so the mask takes the entry after them.
      return {
        pixels: pixels.map((index, at) => (mask[at] ? depth : index)),
        palette: withTransparent(palette, depth),
      }
    }
    return {
      kind: 'image',
      width,
      height,
      colours: hasMask ? 2 * depth : depth,
      transparent,
      guessed: palette.origin !== undefined,
      draw,
    }
  })
}
