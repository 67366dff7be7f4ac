import type { Decoder } from '../../../io/code-pages.js'
import { damaged } from '../../../io/errors.js'
import { checkLimit } from '../../../io/limits.js'
import { sum } from '../../../io/numbers.js'
import { littleEndian, untilNul } from '../../../io/reader.js'
import { type ByteSource, readAll } from '../../../io/source.js'
import type { Scratch, Store } from '../../../io/store.js'
import { type Palette, withTransparent } from '../../../media/palette.js'
import type { Image, Raster } from '../../../media/values.js'
import { loopSiblings, orLogged } from '../../common/image-siblings.js'
import { messageLine, textSibling } from '../../common/text-siblings.js'
import type { Log, Sibling } from '../../format.js'
import { PALETTE } from './colours.js'

const MARK_OF_256_COLOURS = 0xf00f
const MIRRORABLE = 0x80

interface Cel {
  width: number
  height: number
  colours: 16 | 256
  transparentIndex: number
  isMirrored: boolean
  rowsOffset: number
}

const NO_CEL: Cel = {
  width: 0,
  height: 0,
  colours: 16,
  transparentIndex: 0,
  isMirrored: false,
  rowsOffset: 0,
}

function readCel(bytes: Buffer, offset: number, loop: number): Cel {
  const reader = littleEndian(bytes, offset)
  const width = reader.u8()
  const height = reader.u8()
  const flags = reader.u8()
  const rowsOffset = reader.position
  for (let row = 0, end = rowsOffset - 1; row < height && width > 0; row++) {
    end = bytes.indexOf(0, end + 1)
    if (end < 0) throw damaged(`a cel of loop ${loop} is cut short at row ${row} of ${height}`)
  }
  if (bytes.readUInt16LE() === MARK_OF_256_COLOURS) {
    return { width, height, rowsOffset, colours: 256, transparentIndex: flags, isMirrored: false }
  }
  const isMirrored = (flags & MIRRORABLE) !== 0 && ((flags >> 4) & 7) !== loop
  return { width, height, rowsOffset, colours: 16, transparentIndex: flags & 15, isMirrored }
}

/** A loop or cel that cannot be read is left out, and the others keep their numbers. */
function readLoops(bytes: Buffer, log: Log): Cel[][] {
  const header = littleEndian(bytes, 2)
  const loopCount = header.u8()
  const offsets = header.skip(2).list(loopCount, () => {
    const start = header.u16()
    const loop = littleEndian(bytes, start)
    return orLogged(log, () => loop.list(loop.u8(), () => start + loop.u16())) ?? []
  })
  checkLimit('frames', sum(offsets.map(loop => loop.length)))
  return offsets.map((cels, loop) =>
    cels.map(offset => orLogged(log, () => readCel(bytes, offset, loop)) ?? NO_CEL),
  )
}

/** At twice the width, as `doubled` would give them. */
function celPixels(
  bytes: Buffer,
  { width, height, colours, transparentIndex, isMirrored, rowsOffset }: Cel,
): Uint8Array {
  const pixels = Buffer.allocUnsafe(2 * width * height)
  const pairs = new Uint16Array(pixels.buffer, pixels.byteOffset, width * height).fill(
    transparentIndex * 0x101,
  )
  const step = isMirrored ? -1 : 1
  for (let y = 0, at = rowsOffset; y < height; y++, at++) {
    let to = y * width + (isMirrored ? width - 1 : 0)
    for (let room = width, byte = bytes[at]; byte; byte = bytes[++at]) {
      const pair = (colours === 256 ? byte : byte >> 4) * 0x101
      let count = Math.min(colours === 256 ? 1 : byte & 15, room)
      for (room -= count; count > 0; count--, to += step) pairs[to] = pair
    }
  }
  return pixels
}

/** There are very many, so each is one small object. */
class CelImage implements Image {
  readonly kind = 'image'
  readonly transparent = true

  constructor(
    private readonly view: Scratch<Buffer>,
    private readonly cel: Cel,
    private readonly palette: Palette,
  ) {}

  get width(): number {
    return 2 * this.cel.width
  }

  get height(): number {
    return this.cel.height
  }

  get colours(): number {
    return this.cel.colours
  }

  get guessed(): boolean {
    return this.palette !== PALETTE
  }

  async draw(): Promise<Raster> {
    return {
      pixels: celPixels(await this.view.get(), this.cel),
      palette: withTransparent(this.palette, this.cel.transparentIndex),
    }
  }
}

export async function viewSiblings(
  source: ByteSource,
  number: number,
  palette: Palette,
  decode: Decoder,
  store: Store,
  log: Log,
): Promise<Sibling[]> {
  const bytes = await readAll(source)
  // The cels of one view are usually read one after the other.
  const shared = store.scratch(source.size, () => readAll(source))
  const loops = readLoops(bytes, log).map(cels =>
    cels.map(cel => new CelImage(shared, cel, cel.colours === 16 ? palette : PALETTE)),
  )
  const siblings = loopSiblings(loops)
  const descriptionOffset = bytes.readUInt16LE(3)
  const description =
    descriptionOffset > 0 ? decode(untilNul(bytes.subarray(descriptionOffset))) : ''
  if (description) {
    siblings.push(textSibling('.txt', async () => [messageLine(number, description)]))
  }
  return siblings
}
