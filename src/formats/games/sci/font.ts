/** Fonts and cursors, the two kinds of resource with a bit for each pixel. */
import { decimal, inGroups } from '../../../io/numbers.js'
import { littleEndian } from '../../../io/reader.js'
import { readRange } from '../../../io/source.js'
import type { Scratch, Store } from '../../../io/store.js'
import { type Palette, paletteOf, withTransparent } from '../../../media/palette.js'
import { sheetOf } from '../../../media/sheet.js'
import type { Image, Raster } from '../../../media/values.js'
import { addPlane } from '../../common/amiga.js'
import { checkImages, pngSibling } from '../../common/image-siblings.js'
import type { Log, Sibling } from '../../format.js'
import { payloadOf, type Resource } from './types.js'

const GLYPHS_IN_A_ROW = 16
const CURSOR_SIDE = 16
const CURSOR_BYTES = 68
const CURSOR_GAP = 2

const greys = (...levels: number[]): Palette =>
  paletteOf(levels.length, index => [levels[index]!, levels[index]!, levels[index]!])
const INK = greys(255, 0)
const EARLY_CURSOR = withTransparent(greys(0, 255, 0, 255), CURSOR_GAP)
const LATE_CURSOR = withTransparent(greys(0, 255, 0, 0xaa), CURSOR_GAP)

class Glyph implements Image {
  readonly kind = 'image'
  readonly colours = 2

  constructor(
    private readonly font: Scratch<Buffer>,
    private readonly rowsOffset: number,
    readonly width: number,
    readonly height: number,
  ) {}

  async draw(): Promise<Raster> {
    const { width, height, rowsOffset } = this
    const bytes = await this.font.get()
    const pixels = new Uint8Array(width * height)
    for (let y = 0; y < height; y++) {
      addPlane(pixels, y * width, width, 0, bytes, rowsOffset + y * Math.ceil(width / 8))
    }
    return { pixels, palette: INK }
  }
}

/** A glyph that does not fit in the font is left out: fan translations have them. */
function glyphsIn(bytes: Buffer, font: Scratch<Buffer>): Image[] {
  const table = littleEndian(bytes, 2)
  const count = table.u16()
  return table.skip(2).list(count, () => {
    const offset = table.u16()
    const [width = 0, height = 0] = bytes.subarray(offset, offset + 2)
    const fits = offset + 2 + Math.ceil(width / 8) * height <= bytes.length
    return new Glyph(font, offset + 2, fits ? width : 0, height)
  })
}

export async function fontSiblings(resource: Resource, store: Store): Promise<Sibling[]> {
  const font = store.scratch(resource.bytes.size, () => payloadOf(resource))
  const glyphs = glyphsIn(await font.get(), font)
  checkImages(glyphs)
  const content = glyphs.flatMap((glyph, code) => pngSibling(glyph, decimal(code, 3)))
  if (content.length === 0) return []
  return [...pngSibling(sheetOf(inGroups(glyphs, GLYPHS_IN_A_ROW))), { suffix: '.frames', content }]
}

export function cursorSiblings(resource: Resource, isLate: boolean, log: Log): Sibling[] {
  if (resource.bytes.size < CURSOR_BYTES) {
    log.note(`it is no cursor of ${CURSOR_BYTES} bytes, so it is offered raw only`)
    return []
  }
  async function draw(): Promise<Raster> {
    // The hot spot comes first, and then two planes of little-endian rows.
    const rows = (await readRange(resource.bytes, 4, CURSOR_BYTES - 4)).swap16()
    const pixels = new Uint8Array(CURSOR_SIDE ** 2)
    addPlane(pixels, 0, pixels.length, 1, rows, 0)
    addPlane(pixels, 0, pixels.length, 0, rows, rows.length / 2)
    return { pixels, palette: isLate ? LATE_CURSOR : EARLY_CURSOR }
  }
  return pngSibling({
    kind: 'image',
    width: CURSOR_SIDE,
    height: CURSOR_SIDE,
    colours: 4,
    transparent: true,
    draw,
  })
}
