import type { Palette } from '../../media/palette.js'
import type { Image, Raster } from '../../media/values.js'

const SIDE = 256

/** A palette as a square of squares. */
export function swatchImage(colours: 16 | 256, read: () => Promise<Palette>): Image {
  const columns = Math.sqrt(colours)
  const cellOf = (position: number): number => Math.floor((position * columns) / SIDE)
  async function draw(): Promise<Raster> {
    const pixels = new Uint8Array(SIDE * SIDE).map(
      (_, at) => cellOf(Math.floor(at / SIDE)) * columns + cellOf(at % SIDE),
    )
    return { pixels, palette: await read() }
  }
  return { kind: 'image', width: SIDE, height: SIDE, colours, draw }
}
