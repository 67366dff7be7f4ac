import type { Decoder } from '../../../io/code-pages.js'
import { damaged } from '../../../io/errors.js'
import { checkLimit } from '../../../io/limits.js'
import { decimal, sum } from '../../../io/numbers.js'
import { littleEndian, untilNul } from '../../../io/reader.js'
import { type ByteSource, readAll } from '../../../io/source.js'
import { type Palette, withTransparent } from '../../../media/palette.js'
import { sheetOf } from '../../../media/sheet.js'
import { hasPixels, type Image } from '../../../media/values.js'
import { checkImages, evenlyTimed, gifSibling, pngSibling } from '../../common/image-siblings.js'
import { messageLine, textSibling } from '../../common/text-siblings.js'
import type { Log, Sibling } from '../../format.js'
import { doubled, PALETTE } from './colours.js'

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
  const [width, height, flags] = [reader.u8(), reader.u8(), reader.u8()]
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
  function orElse<T>(read: () => T, absent: T): T {
    try {
      return read()
    } catch (error) {
      log.fault(error)
      return absent
    }
  }
  const header = littleEndian(bytes, 2)
  const loopCount = header.u8()
  const offsets = header.skip(2).list(loopCount, () => {
    const start = header.u16()
    const loop = littleEndian(bytes, start)
    return orElse(() => loop.list(loop.u8(), () => start + loop.u16()), [])
  })
  checkLimit('frames', sum(offsets.map(loop => loop.length)))
  return offsets.map((cels, loop) =>
    cels.map(offset => orElse(() => readCel(bytes, offset, loop), NO_CEL)),
  )
}

function celPixels(
  bytes: Buffer,
  { width, height, colours, transparentIndex, isMirrored, rowsOffset }: Cel,
): Uint8Array {
  const pixels = new Uint8Array(width * height).fill(transparentIndex)
  for (let y = 0, at = rowsOffset; y < height; y++, at++) {
    const row = pixels.subarray(y * width, (y + 1) * width)
    for (let x = 0; bytes[at]; at++) {
      const byte = bytes[at]!
      if (colours === 256) row[x++] = byte
      else row.fill(byte >> 4, x, (x += byte & 15))
    }
    if (isMirrored) row.reverse()
  }
  return pixels
}

function celImage(source: ByteSource, cel: Cel, machinePalette: Palette): Image {
  const palette = cel.colours === 16 ? machinePalette : PALETTE
  return {
    guessed: palette !== PALETTE,
    kind: 'image',
    width: cel.width * 2,
    height: cel.height,
    colours: cel.colours,
    transparent: true,
    draw: async () => ({
      pixels: doubled(celPixels(await readAll(source), cel)),
      palette: withTransparent(palette, cel.transparentIndex),
    }),
  }
}

export async function viewSiblings(
  source: ByteSource,
  number: number,
  palette: Palette,
  decode: Decoder,
  log: Log,
): Promise<Sibling[]> {
  const bytes = await readAll(source)
  const loops = readLoops(bytes, log).map(cels => cels.map(cel => celImage(source, cel, palette)))
  checkImages(loops.flat())
  const siblings = pngSibling(sheetOf(loops))
  if (loops.flat().some(hasPixels)) {
    const content = loops.flatMap((images, loop) => [
      ...images.flatMap((image, cel) =>
        pngSibling(image, `${decimal(loop, 2)}-${decimal(cel, 2)}`),
      ),
      ...gifSibling(evenlyTimed(images), decimal(loop, 2)),
    ])
    siblings.push({ suffix: '.frames', content })
  }
  const descriptionOffset = bytes.readUInt16LE(3)
  const description =
    descriptionOffset > 0 ? decode(untilNul(bytes.subarray(descriptionOffset))) : ''
  if (description) {
    siblings.push(textSibling('.txt', async () => [messageLine(number, description)]))
  }
  return siblings
}
