/** TEXTE.DAT: glyphs of 16 by 8 pixels, in the colours of whatever scene is showing. */
import { inGroups, times } from '../../../io/numbers.js'
import { bigEndian } from '../../../io/reader.js'
import { readRange, readStart } from '../../../io/source.js'
import { withTransparent } from '../../../media/palette.js'
import { sheetOf } from '../../../media/sheet.js'
import type { Image } from '../../../media/values.js'
import { dependingOn, pngSibling } from '../../common/image-siblings.js'
import type { Sibling } from '../../format.js'
import { paletteFor } from './palette-search.js'
import { fileOf, type Resource } from './part.js'
import { interleavedPixels } from './planes.js'
import type { Surroundings } from './surroundings.js'

export const FONT_NAME = 'TEXTE.DAT'
const HEADER_BYTES = 4
const WIDTH = 16
const HEIGHT = 8
const COLUMNS = 16
const GLYPH_BYTES = (WIDTH * HEIGHT) / 2

/** Its header counts rows. */
export function fontSize(head: Buffer): number | undefined {
  const reader = bigEndian(head)
  const rows = reader.u16() === HEIGHT ? reader.u16() : 0
  return rows >= HEIGHT ? HEADER_BYTES + (rows * WIDTH) / 2 : undefined
}

export async function fontSiblings(resource: Resource, around: Surroundings): Promise<Sibling[]> {
  const { bytes } = resource
  const size = fontSize(await readStart(bytes, HEADER_BYTES))
  if (size === undefined) return []
  const palette = await paletteFor(resource, 16, around)
  const glyphs = times(
    Math.floor((Math.min(size, bytes.size) - HEADER_BYTES) / GLYPH_BYTES),
    (index): Image => ({
      kind: 'image',
      width: WIDTH,
      height: HEIGHT,
      colours: 16,
      guessed: true,
      draw: async () => ({
        pixels: interleavedPixels(
          await readRange(bytes, HEADER_BYTES + index * GLYPH_BYTES, GLYPH_BYTES),
          4,
        ),
        palette: withTransparent(palette, 0),
      }),
    }),
  )
  return dependingOn(
    palette.lender ? [fileOf(palette.lender)] : [],
    pngSibling(sheetOf(inGroups(glyphs, COLUMNS))),
  )
}
