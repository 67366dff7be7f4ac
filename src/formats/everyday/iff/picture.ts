/** ILBM and PBM: the header and the colours. */
import {
  bigEndian,
  type Bytes,
  damaged,
  type Decoded,
  type Host,
  type Image,
  type Raster,
} from '../../../plugin/index.js'
import { type Body, readBody } from './body.js'
import { type Form, needed, numberIn } from './form.js'

const Masking = { plane: 1, colour: 2 } as const
const Mode = { halfBrite: 0x80, holdAndModify: 0x800 } as const
const HEADER_BYTES = 14
const HALF_BRITE_COLOURS = 32
const SWATCH_SIDE = 256

async function coloursIn(chunk: Bytes, maxColours: number): Promise<Buffer> {
  return chunk.read(0, 3 * Math.min(Math.floor(chunk.size / 3), maxColours))
}

function swatchOf(colours: Bytes): Image {
  const columns = colours.size <= 3 * 16 ? 4 : 16
  const cellOf = (position: number): number => Math.floor((position * columns) / SWATCH_SIDE)
  const indexAt = (_: unknown, at: number): number =>
    columns * cellOf(Math.floor(at / SWATCH_SIDE)) + cellOf(at % SWATCH_SIDE)
  return {
    width: SWATCH_SIDE,
    height: SWATCH_SIDE,
    draw: async () => ({
      pixels: new Uint8Array(SWATCH_SIDE ** 2).map(indexAt),
      palette: await coloursIn(colours, 256),
    }),
  }
}

/** It has room for 256 colours. Old half-brite pictures do not state their mode. */
async function paletteOf(form: Form, planes: number, mode: number): Promise<Uint8Array> {
  const palette = new Uint8Array(3 * 256)
  const chunk = form.chunks.get('CMAP')
  if (!chunk) {
    const greyOf = (index: number): number => (planes === 8 ? index : (index * 255) >> planes)
    palette.set(new Uint8Array(3 << planes).map((_, at) => greyOf(Math.floor(at / 3))))
    return palette
  }
  const own = await coloursIn(chunk, 1 << planes)
  const half = 3 * HALF_BRITE_COLOURS
  palette.set(own)
  if (planes === 6 && (mode & Mode.halfBrite || own.length === half)) {
    palette.set(
      palette.subarray(0, half).map(level => level >> 1),
      half,
    )
  }
  return palette
}

/** A hidden pixel gains a bit, so that it keeps its colour. Eight planes leave only an unused index. */
function masked({ pixels, mask }: Body, palette: Uint8Array, planes: number, host: Host): Raster {
  const alpha = new Uint8Array(256).fill(255)
  if (planes < 8) {
    const count = 1 << planes
    return {
      pixels: pixels.map((index, at) => (mask![at] ? index : index + count)),
      palette: palette.copyWithin(3 * count, 0, 3 * count),
      alpha: alpha.fill(0, count, 2 * count),
    }
  }
  const isShown = new Uint8Array(256)
  pixels.forEach((index, at) => {
    isShown[index]! |= mask![at]!
  })
  const spare = isShown.indexOf(0)
  if (spare < 0) {
    if (mask!.includes(0)) host.warn('its mask is left out, since it shows all 256 colours')
    return { pixels, palette }
  }
  alpha[spare] = 0
  return { pixels: pixels.map((index, at) => (mask![at] ? index : spare)), palette, alpha }
}

function unreadVariant(planes: number, mode: number, compression: number): string | undefined {
  if (planes > 8) return 'in true colour'
  // Brushes with few planes can have any bits in their mode.
  if (planes > 4 && mode & Mode.holdAndModify) return 'in HAM'
  return compression > 1 ? `packed by method ${compression}` : undefined
}

export async function pictureOf(form: Form, host: Host): Promise<Decoded[]> {
  const { chunks, type, isCut } = form
  const swatch = (): Decoded[] => [{ suffix: '.png', image: swatchOf(needed(form, 'CMAP')) }]
  if (!chunks.has('BODY')) {
    if (isCut) throw damaged('it is cut short before its BODY chunk')
    if (chunks.has('CMAP')) return swatch()
    host.warn('it is an IFF file with neither a picture nor a palette')
    return []
  }
  const header = bigEndian(await needed(form, 'BMHD').read(0, HEADER_BYTES))
  const width = header.u16()
  const height = header.u16()
  const planes = header.skip(4).u8()
  const masking = header.u8()
  const compression = header.u8()
  const transparentIndex = header.skip(1).u16()
  if (width * height * planes === 0) return swatch()
  const mode = await numberIn(form, 'CAMG')
  const variant = unreadVariant(planes, mode, compression)
  if (variant) {
    host.warn(`it is an IFF picture ${variant}, which is not read`)
    return []
  }
  if (!chunks.has('CMAP')) host.warn('it has no palette, and is shown in grey')

  const isPlanar = type === 'ILBM'
  const hasMask = isPlanar && masking === Masking.plane
  const hasTransparentColour = masking === Masking.colour && transparentIndex < 1 << planes
  async function draw(): Promise<Raster> {
    const layout = { width, height, planes, isPlanar, hasMask, isPacked: compression === 1 }
    const body = await readBody(needed(form, 'BODY'), layout)
    const palette = await paletteOf(form, isPlanar ? planes : 8, mode)
    if (hasMask) return masked(body, palette, planes, host)
    if (!hasTransparentColour) return { pixels: body.pixels, palette }
    const alpha = new Uint8Array(transparentIndex + 1).fill(255, 0, transparentIndex)
    return { pixels: body.pixels, palette, alpha }
  }
  const transparent = hasMask || hasTransparentColour
  return [{ suffix: '.png', image: { width, height, transparent, draw } }]
}
