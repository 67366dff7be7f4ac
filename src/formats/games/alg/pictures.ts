/** VGA backgrounds and ANI sprites. Each holds a range of the one palette that the whole game shares. */
import { damaged } from '../../../io/errors.js'
import { join } from '../../../io/fields.js'
import { checkLimit } from '../../../io/limits.js'
import { largest, times } from '../../../io/numbers.js'
import { type ByteReader, littleEndian } from '../../../io/reader.js'
import { type ByteSource, readAll, readRange, readStart } from '../../../io/source.js'
import { type Palette, paletteFromBytes, withTransparent } from '../../../media/palette.js'
import type { Image, Raster } from '../../../media/values.js'
import { isFiller } from '../../common/padding.js'

const SCREEN_WIDTH = 320
const LARGEST_SPRITES = 2 ** 20

export interface Range {
  first: number
  triples: Buffer
}

interface Span {
  x: number
  y: number
  /** Where its pixels lie in the file. */
  offset: number
  length: number
}

function readRangeOfColours(reader: ByteReader): Range {
  const count = reader.u8()
  const first = reader.u8()
  if (first + count > 256) throw damaged('its colours run past the end of the palette')
  return { first, triples: reader.take(3 * count) }
}

export function paletteOfRanges(ranges: readonly Range[]): Palette {
  const triples = Buffer.alloc(768)
  for (const range of ranges) range.triples.copy(triples, 3 * range.first)
  return paletteFromBytes(triples, 3)
}

export interface Background extends Range {
  width: number
  height: number
  offset: number
}

export async function readBackground(source: ByteSource): Promise<Background> {
  const reader = littleEndian(await readStart(source, 6 + 768))
  const width = reader.u16()
  const height = reader.u16()
  const range = readRangeOfColours(reader)
  if (
    width * height === 0 ||
    width > SCREEN_WIDTH ||
    reader.position + width * height > source.size
  ) {
    throw damaged(`it does not hold a screen of ${width} by ${height}`)
  }
  return { ...range, width, height, offset: reader.position }
}

export function backgroundImage(source: ByteSource, background: Background): Image {
  const { width, height, offset } = background
  async function draw(): Promise<Raster> {
    const stored = await readRange(source, offset, width * height)
    const rows = times(height, row => stored.subarray(row * width, (row + 1) * width))
    return { pixels: join(rows.reverse()), palette: paletteOfRanges([background]) }
  }
  return { kind: 'image', width, height, colours: 256, draw }
}

/** The game reads some files by their spans' positions, and others as rows whatever those say. */
function laidOut(spans: readonly Span[]): readonly Span[] {
  const areRows = spans.every(({ length }) => length === spans[0]!.length)
  // Rows of one length that go down one by one are a slanted shape, if not a box.
  const isUpright = spans.every((span, index) => span.y === spans[0]!.y + index)
  return areRows && !isUpright ? spans.map((span, y) => ({ ...span, x: 0, y })) : spans
}

export interface Sprites extends Range {
  images: (readonly Span[])[]
}

export async function readSprites(source: ByteSource): Promise<Sprites> {
  if (source.size > LARGEST_SPRITES) throw damaged('it is too large for sprites')
  const bytes = await readAll(source)
  const reader = littleEndian(bytes)
  const range = readRangeOfColours(reader)
  const lastData = bytes.findLastIndex(byte => !isFiller(byte))
  const images: Span[][] = [[]]
  while (reader.remaining >= 2 && (reader.position <= lastData || images.at(-1)!.length > 0)) {
    const length = reader.u16()
    if (length === 0 || (length > SCREEN_WIDTH && reader.position > lastData + 2)) {
      checkLimit('frames', images.length)
      images.push([])
      continue
    }
    if (length > SCREEN_WIDTH) throw damaged('one of its spans is wider than the screen')
    const position = reader.s16()
    const y = Math.floor(position / SCREEN_WIDTH + 0.5)
    images.at(-1)!.push({
      x: position - y * SCREEN_WIDTH,
      y,
      offset: reader.position,
      length: reader.take(length).length,
    })
  }
  if (reader.position <= lastData) throw damaged('it ends in mid-span')
  const count = images.findLastIndex(spans => spans.length > 0) + 1
  if (count === 0) throw damaged('it has no span')
  return { ...range, images: images.slice(0, count).map(laidOut) }
}

/** All in the smallest box that holds them, so that they keep their places around the hot spot. */
export function spriteImages(source: ByteSource, { images }: Sprites, palette: Palette): Image[] {
  const all = images.flat()
  const left = all.reduce((least, { x }) => Math.min(least, x), Infinity)
  const top = all.reduce((least, { y }) => Math.min(least, y), Infinity)
  const width = largest(all.map(({ x, length }) => x + length - left))
  const height = largest(all.map(({ y }) => y + 1 - top))
  return images.map(spans => ({
    kind: 'image',
    width: spans.length > 0 ? width : 0,
    height,
    colours: 256,
    transparent: true,
    guessed: true,
    async draw() {
      const bytes = await readAll(source)
      const pixels = new Uint8Array(width * height)
      for (const { x, y, offset, length } of spans) {
        bytes.copy(pixels, (y - top) * width + x - left, offset, offset + length)
      }
      return { pixels, palette: withTransparent(palette, 0) }
    },
  }))
}
