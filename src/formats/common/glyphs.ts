import { damaged } from '../../io/errors.js'
import { type ByteSource, readRange } from '../../io/source.js'
import { paletteOf } from '../../media/palette.js'
import type { Image, Raster } from '../../media/values.js'
import { addPlane } from './amiga.js'

const WIDTH = 8
const COLUMNS = 16
const INK = paletteOf(2, index => [255 * index, 255 * index, 255 * index])

/** A font of a byte for each row, as white letters on black, sixteen to a line. */
export function glyphSheet(source: ByteSource, count: number, glyphHeight: number): Image {
  if (source.size < count * glyphHeight) {
    throw damaged(`the font has ${source.size} of its ${count * glyphHeight} bytes`)
  }
  const width = COLUMNS * WIDTH
  const height = (count / COLUMNS) * glyphHeight
  async function draw(): Promise<Raster> {
    const rows = await readRange(source, 0, count * glyphHeight)
    const pixels = new Uint8Array(width * height)
    for (let at = 0; at < rows.length; at++) {
      const glyph = Math.floor(at / glyphHeight)
      const y = Math.floor(glyph / COLUMNS) * glyphHeight + (at % glyphHeight)
      addPlane(pixels, y * width + (glyph % COLUMNS) * WIDTH, WIDTH, 0, rows, at)
    }
    return { pixels, palette: INK }
  }
  return { kind: 'image', width, height, colours: 2, draw }
}
