/** Pictures: drawing commands, which in SCI1.1 follow a header and a bitmap. */
import { littleEndian } from '../../../io/reader.js'
import { readStart } from '../../../io/source.js'
import type { Store } from '../../../io/store.js'
import type { Palette } from '../../../media/palette.js'
import type { Raster } from '../../../media/values.js'
import { EGA } from '../../common/ega.js'
import { dependingOn, pngSibling } from '../../common/image-siblings.js'
import type { Sibling } from '../../format.js'
import { Canvas, SCREEN_HEIGHT, WIDTH } from './canvas.js'
import { type Cel, pixelsOfCel, readCelRecord } from './cel.js'
import type { Graphics } from './graphics.js'
import { Painter } from './opcodes.js'
import { laidOver, WHITE } from './palette.js'
import { payloadOf, type Resource } from './types.js'

const MARK_OF_11 = 38
const USUAL_HEIGHT = 190
const EGA_WHITE = 15

interface Header {
  is11: boolean
  height: number
  opcodeOffset: number
  bitmap?: { cel: Cel; paletteOffset: number }
}

interface Drawn {
  canvas: Canvas
  palette: Palette
}

async function readHeader(resource: Resource): Promise<Header> {
  const plain = { is11: false, height: USUAL_HEIGHT, opcodeOffset: 0 }
  const start = await readStart(resource.bytes, 2)
  if (start.length < 2 || start.readUInt16LE() !== MARK_OF_11) return plain
  const bytes = await payloadOf(resource)
  const u32At = (offset: number): number => littleEndian(bytes, offset).u32()
  const header = { ...plain, is11: true, opcodeOffset: u32At(16) }
  if (bytes[4] === 0) return header
  const cel = { ...readCelRecord(bytes, u32At(32)), transparentIndex: WHITE }
  return {
    ...header,
    height: cel.height > USUAL_HEIGHT ? SCREEN_HEIGHT : USUAL_HEIGHT,
    bitmap: { cel, paletteOffset: u32At(28) },
  }
}

async function draw(
  bytes: Buffer,
  { is11, height, opcodeOffset, bitmap }: Header,
  graphics: Graphics,
): Promise<Drawn> {
  const isEga = graphics.kind === 'ega' && !is11
  const canvas = new Canvas(height, isEga ? EGA_WHITE : WHITE)
  if (graphics.kind !== '1.1') canvas.visualColours = [0, 0]
  let palette = isEga ? EGA : await graphics.base()
  if (bitmap) {
    palette = laidOver(palette, bytes.subarray(bitmap.paletteOffset))
    canvas.paste(pixelsOfCel(bytes, bitmap.cel), bitmap.cel.width, 0, 0, true)
  }
  const dialect = { isEga, endsAtPen: is11, celsIgnorePriority: graphics.celsIgnorePriority }
  const painter = new Painter(bytes, opcodeOffset, canvas, dialect, palette)
  await painter.run()
  return { canvas, palette: painter.palette }
}

export async function pictureSiblings(
  resource: Resource,
  graphics: Graphics,
  store: Store,
): Promise<Sibling[]> {
  const header = await readHeader(resource)
  const { height } = header
  // The three planes are usually read one after the other.
  const drawn = store.scratch(3 * WIDTH * height, async () =>
    draw(await payloadOf(resource), header, graphics),
  )
  const plane = (stem: string, colours: number, rasterOf: (drawn: Drawn) => Raster): Sibling[] =>
    pngSibling(
      {
        kind: 'image',
        width: WIDTH,
        height,
        colours,
        draw: async () => rasterOf(await drawn.get()),
      },
      stem,
    )
  const isEga = graphics.kind === 'ega' && !header.is11
  const visual = plane('', isEga ? 16 : 256, ({ canvas, palette }) => ({
    pixels: canvas.visual,
    palette,
  }))
  return [
    ...dependingOn(isEga ? [] : graphics.dependsOn, visual),
    ...plane('.priority', 16, ({ canvas }) => ({ pixels: canvas.priority, palette: EGA })),
    ...plane('.control', 16, ({ canvas }) => ({ pixels: canvas.control, palette: EGA })),
  ]
}
