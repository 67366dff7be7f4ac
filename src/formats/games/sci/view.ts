/** Views: loops of cels, of which some are the mirror images of others. */
import { damaged } from '../../../io/errors.js'
import { checkLimit } from '../../../io/limits.js'
import { sum, times } from '../../../io/numbers.js'
import { littleEndian } from '../../../io/reader.js'
import type { Scratch } from '../../../io/store.js'
import { type Palette, withTransparent } from '../../../media/palette.js'
import type { Image, Raster } from '../../../media/values.js'
import { EGA } from '../../common/ega.js'
import { dependingOn, loopSiblings, orLogged } from '../../common/image-siblings.js'
import type { Context, Log, Sibling } from '../../format.js'
import { type Cel, pixelsOfCel, readCel, readCelRecord } from './cel.js'
import { type Graphics, VGA_FLAG } from './graphics.js'
import { laidOver } from './palette.js'
import { payloadOf, type Resource } from './types.js'

const PLAIN_PIXELS_FLAG = 0x40
const NOT_A_MIRROR = 0xff
/** Some VGA views have this in place of 0 for the palette that they lack. */
const NO_PALETTE = 256
const NO_CEL: Cel = { width: 0, height: 0, transparentIndex: 0, coding: 'plain', offset: 0 }

interface Loop {
  celCount: number
  celAt(index: number): Cel
  isMirrored: boolean
}

interface Tables {
  loopCount: number
  loopAt(index: number): Loop
  isEga: boolean
  paletteOffset: number
}

/** Unlike AGI's, all offsets count from the start. */
function olderTables(bytes: Buffer, isVgaGame: boolean): Tables {
  const header = littleEndian(bytes)
  const loopCount = header.u8()
  const flags = header.u8()
  const mirrors = header.u16()
  const paletteOffset = header.skip(2).u16()
  const isEga = !isVgaGame && flags !== VGA_FLAG
  const vgaCoding = flags & PLAIN_PIXELS_FLAG ? 'plain' : 'runs'
  function loopAt(index: number): Loop {
    const start = littleEndian(bytes, 8 + 2 * index).u16()
    const offsetOf = (cel: number): number => littleEndian(bytes, start + 4 + 2 * cel).u16()
    return {
      celCount: littleEndian(bytes, start).u16(),
      celAt: cel => readCel(bytes, offsetOf(cel), isEga ? 'ega' : vgaCoding, isEga ? 7 : 8),
      isMirrored: index < 16 && ((mirrors >> index) & 1) === 1,
    }
  }
  return {
    loopCount,
    loopAt,
    isEga,
    paletteOffset: paletteOffset === NO_PALETTE ? 0 : paletteOffset,
  }
}

function tablesOf11(bytes: Buffer): Tables {
  const header = littleEndian(bytes)
  const start = header.u16() + 2
  const loopCount = header.u8()
  const paletteOffset = header.skip(5).u32()
  const loopBytes = header.u8()
  const celBytes = header.u8()
  function loopAt(index: number, steps = 0): Loop {
    if (index >= loopCount || steps > loopCount) {
      throw damaged('a loop mirrors none that has cels of its own')
    }
    const record = littleEndian(bytes, start + index * loopBytes)
    const original = record.u8()
    if (original !== NOT_A_MIRROR) return loopAt(original, steps + 1)
    const celCount = record.skip(1).u8()
    const first = record.skip(9).u32()
    return {
      celCount,
      celAt: cel => readCelRecord(bytes, first + cel * celBytes),
      isMirrored: steps > 0,
    }
  }
  return { loopCount, loopAt: index => loopAt(index), isEga: false, paletteOffset }
}

/** What the cels of one view share. */
interface Shared {
  bytes: Buffer
  palette: Palette
}

/** There are very many, so each is one small object. */
class CelImage implements Image {
  readonly kind = 'image'

  constructor(
    private readonly view: Scratch<Shared>,
    private readonly cel: Cel,
    private readonly isMirrored: boolean,
  ) {}

  get width(): number {
    return this.cel.width
  }

  get height(): number {
    return this.cel.height
  }

  get colours(): number {
    return this.cel.coding === 'ega' ? 16 : 256
  }

  get transparent(): boolean {
    return this.cel.transparentIndex < this.colours
  }

  get guessed(): boolean {
    return this.cel.coding !== 'ega'
  }

  async draw(): Promise<Raster> {
    const { bytes, palette } = await this.view.get()
    const { cel, width } = this
    const pixels = pixelsOfCel(bytes, cel)
    for (let row = 0; this.isMirrored && row < pixels.length; row += width) {
      pixels.subarray(row, row + width).reverse()
    }
    return {
      pixels,
      palette: this.transparent ? withTransparent(palette, cel.transparentIndex) : palette,
    }
  }
}

/** A view need not set all the colours that it uses, since the game takes the others from the room. */
async function paletteOfView(
  own: Buffer,
  graphics: Graphics,
  { palette: chosen }: Context,
): Promise<Palette> {
  const isChosen = typeof chosen === 'object'
  const { rgba } = laidOver(isChosen ? chosen : await graphics.base(), own)
  return {
    rgba,
    origin: `its own colours over ${isChosen ? 'those of --palette' : 'palette 999'}; a room may set others`,
  }
}

/** A loop or cel that cannot be read is left out, and the others keep their numbers. */
export async function viewSiblings(
  resource: Resource,
  graphics: Graphics,
  context: Context,
  log: Log,
): Promise<Sibling[]> {
  const bytes = await payloadOf(resource)
  const tables =
    graphics.kind === '1.1' ? tablesOf11(bytes) : olderTables(bytes, graphics.kind === 'vga')
  const loops = times(tables.loopCount, index => orLogged(log, () => tables.loopAt(index)))
  checkLimit('frames', sum(loops.map(loop => loop?.celCount ?? 0)))
  const shared = sharedPart(resource, tables, graphics, context)
  const images = loops.map(loop =>
    times(
      loop?.celCount ?? 0,
      index =>
        new CelImage(shared, orLogged(log, () => loop!.celAt(index)) ?? NO_CEL, loop!.isMirrored),
    ),
  )
  return dependingOn(tables.isEga ? [] : graphics.dependsOn, loopSiblings(images))
}

/** It is made apart from the tables, so that it does not keep the view's bytes alive. */
function sharedPart(
  resource: Resource,
  { isEga, paletteOffset }: Tables,
  graphics: Graphics,
  context: Context,
): Scratch<Shared> {
  return context.store.scratch(resource.bytes.size, async () => {
    const bytes = await payloadOf(resource)
    const own = bytes.subarray(paletteOffset || bytes.length)
    return { bytes, palette: isEga ? EGA : await paletteOfView(own, graphics, context) }
  })
}
