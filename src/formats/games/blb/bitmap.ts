import { damaged } from '../../../io/errors.js'
import { checkImageSize } from '../../../io/limits.js'
import { hex, roundUp } from '../../../io/numbers.js'
import { type ByteReader, littleEndian } from '../../../io/reader.js'
import { type ByteSource, readAll, readStart } from '../../../io/source.js'
import { type Palette, paletteFromBytes, withTransparent } from '../../../media/palette.js'
import type { Image } from '../../../media/values.js'

export const Flag = { runs: 0x01, size: 0x02, position: 0x04, palette: 0x08, pixels: 0x10 } as const
const KNOWN_FLAGS = 0x1f
const LONGEST_HEADER = 10
export const PALETTE_BYTES = 1024
const SCREEN = { width: 640, height: 480 }

export interface Rectangle {
  x: number
  y: number
  width: number
  height: number
}

export interface BitmapHeader extends Rectangle {
  flags: number
  paletteOffset: number | undefined
  pixelOffset: number | undefined
}

export async function readBitmapHeader(source: ByteSource): Promise<BitmapHeader> {
  const reader = littleEndian(await readStart(source, LONGEST_HEADER))
  const flags = reader.u16()
  if (flags & ~KNOWN_FLAGS) throw damaged(`the bitmap has unknown flags 0x${hex(flags, 4)}`)
  const [width, height] = flags & Flag.size ? [reader.u16(), reader.u16()] : [1, 1]
  const [x, y] = flags & Flag.position ? [reader.s16(), reader.s16()] : [0, 0]
  checkImageSize(width, height)
  const paletteOffset = flags & Flag.palette ? reader.position : undefined
  const afterPalette = reader.position + (flags & Flag.palette ? PALETTE_BYTES : 0)
  return {
    flags,
    x,
    y,
    width,
    height,
    paletteOffset,
    pixelOffset: flags & Flag.pixels ? afterPalette : undefined,
  }
}

export function paletteAt(bytes: Buffer, offset: number): Palette {
  return paletteFromBytes(littleEndian(bytes, offset).take(PALETTE_BYTES), 4)
}

/** Paints run-coded rows into `area` of a canvas that is `pitch` pixels wide. */
export function paintRuns(
  reader: ByteReader,
  canvas: Uint8Array,
  pitch: number,
  area: Rectangle,
): void {
  for (let y = 0; y < area.height;) {
    const rows = reader.u16()
    if (rows === 0) return
    const spans = reader.u16()
    for (const end = y + rows; y < end; y++) {
      for (let span = 0; span < spans; span++) {
        const x = reader.u16()
        const run = reader.take(reader.u16())
        if (y >= area.height || x + run.length > area.width) {
          throw damaged(`a run at ${x},${y} leaves the picture of ${area.width} by ${area.height}`)
        }
        canvas.set(run, (area.y + y) * pitch + area.x + x)
      }
    }
  }
}

export function bitmapPixels(
  bytes: Buffer,
  { flags, width, height, pixelOffset }: BitmapHeader,
): Uint8Array {
  const reader = littleEndian(bytes, pixelOffset)
  if (!(flags & Flag.runs) && width % 4 === 0) return reader.take(width * height)
  const pixels = new Uint8Array(width * height)
  if (flags & Flag.runs) paintRuns(reader, pixels, width, { x: 0, y: 0, width, height })
  else {
    for (let y = 0; y < height; y++, reader.position += roundUp(width, 4) - width) {
      pixels.set(reader.take(width), y * width)
    }
  }
  return pixels
}

/** Run coding without a palette marks an overlay, however large. */
function isBackground({ flags, width, height }: BitmapHeader): boolean {
  const isOverlay = (flags & (Flag.runs | Flag.palette)) === Flag.runs
  return width >= SCREEN.width && height >= SCREEN.height && !isOverlay
}

export function bitmapImage(
  source: ByteSource,
  header: BitmapHeader,
  guessPalette: (pixels: Uint8Array) => Promise<Palette>,
): Image {
  const { width, height, paletteOffset } = header
  const transparent = !isBackground(header)
  return {
    kind: 'image',
    width,
    height,
    colours: 256,
    transparent,
    guessed: paletteOffset === undefined,
    async draw() {
      const bytes = await readAll(source)
      const pixels = bitmapPixels(bytes, header)
      const palette =
        paletteOffset === undefined ? await guessPalette(pixels) : paletteAt(bytes, paletteOffset)
      return { pixels, palette: transparent ? withTransparent(palette, 0) : palette }
    },
  }
}
