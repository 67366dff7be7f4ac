/** PI1 and NEO: whole screens with their own palettes. */
import { damaged } from '../../../io/errors.js'
import { bigEndian } from '../../../io/reader.js'
import { readRange, readStart } from '../../../io/source.js'
import { type Palette, paletteFromBytes, paletteFromWords } from '../../../media/palette.js'
import type { Image } from '../../../media/values.js'
import { extensionOf, type Resource } from './part.js'
import { interleavedPixels } from './planes.js'

const WIDTH = 320
const HEIGHT = 200
export const MARK_OF_256_COLOURS = 8

export interface Background {
  colours: 16 | 256
  palette: Palette
  pixelOffset: number
  /** Where the pixels end. */
  size: number
}

export function isBackground(resource: Resource): boolean {
  return ['PI1', 'NEO'].includes(extensionOf(resource))
}

export async function readBackground(resource: Resource): Promise<Background> {
  const reader = bigEndian(await readStart(resource.bytes, 2 + 256 * 3))
  const isNeo = extensionOf(resource) === 'NEO'
  const colours = reader.u16() === MARK_OF_256_COLOURS && !isNeo ? 256 : 16
  const palette =
    colours === 256
      ? paletteFromBytes(reader.take(256 * 3), 3)
      : paletteFromWords(
          reader.skip(isNeo ? 2 : 0).list(16, () => reader.u16()),
          7,
        )
  const pixelOffset = isNeo ? 128 : reader.position
  const size = pixelOffset + (WIDTH * HEIGHT * Math.log2(colours)) / 8
  if (size > resource.bytes.size) {
    throw damaged(`the picture is cut short: it has ${resource.bytes.size} of its ${size} bytes`)
  }
  return { colours, palette, pixelOffset, size }
}

export function backgroundImage(
  { bytes }: Resource,
  { colours, palette, pixelOffset, size }: Background,
): Image {
  return {
    kind: 'image',
    width: WIDTH,
    height: HEIGHT,
    colours,
    async draw() {
      const data = await readRange(bytes, pixelOffset, size - pixelOffset)
      return { pixels: colours === 256 ? data : interleavedPixels(data, 4), palette }
    },
  }
}
