import { damaged } from '../../../io/errors.js'
import { type ByteSource, readAll } from '../../../io/source.js'
import type { Image } from '../../../media/values.js'
import { PALETTE_BYTES, paletteAt } from './bitmap.js'

const CELL = 16
const SIDE = 16 * CELL

/** A palette as 16 rows of 16 squares. */
export function swatchImage(source: ByteSource): Image {
  if (source.size < PALETTE_BYTES) {
    throw damaged(`the palette has ${source.size} of its ${PALETTE_BYTES} bytes`)
  }
  return {
    kind: 'image',
    width: SIDE,
    height: SIDE,
    colours: 256,
    async draw() {
      const pixels = new Uint8Array(SIDE * SIDE).map(
        (_, at) => Math.floor(at / SIDE / CELL) * 16 + Math.floor((at % SIDE) / CELL),
      )
      return { pixels, palette: paletteAt(await readAll(source), 0) }
    },
  }
}
