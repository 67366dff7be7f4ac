/** Palettes as paint programs save them. */
import { linesOf, typedText } from '../io/code-pages.js'
import { damaged } from '../io/errors.js'
import { roundUp } from '../io/numbers.js'
import { holdsText, littleEndian } from '../io/reader.js'
import { type Palette, paletteFromBytes, paletteOf, type Rgb, widen6Bits } from './palette.js'
import { paletteOfPng } from './png.js'

const MAX_COLOURS = 256
const ACT_BYTES = 772
const BRIGHTEST_VGA = 63

function fromList(colours: readonly Rgb[]): Palette {
  if (colours.length === 0) throw damaged('it lists no colour')
  if (colours.length > MAX_COLOURS) {
    throw damaged(`it has ${colours.length} colours, and a picture at most ${MAX_COLOURS}`)
  }
  return paletteOf(colours.length, index => colours[index]!)
}

/** JASC's has a version and a count after its first line, and GIMP's named fields. */
function fromText(text: string): Palette | undefined {
  const rows = linesOf(text)
    .map((line, index) => ({ line, number: index + 1 }))
    .filter(({ line }) => line !== '' && !/^(#|;|\/\/)/.test(line))
  const isJasc = /^JASC-PAL\b/i.test(rows[0]?.line ?? '')
  if (!isJasc && !/^GIMP Palette\b/i.test(rows[0]?.line ?? '')) return undefined
  const body = isJasc
    ? rows.slice(3)
    : rows.slice(1).filter(({ line }) => !/^[a-z]+\s*:/i.test(line))
  const colours = body.map(({ line, number }): Rgb => {
    const levels = /^(\d+)\s+(\d+)\s+(\d+)(?![\d.,])/.exec(line)?.slice(1).map(Number)
    if (!levels || levels.some(level => level > 255)) {
      throw damaged(`line ${number} is not three numbers from 0 to 255: ${line.slice(0, 40)}`)
    }
    return [levels[0]!, levels[1]!, levels[2]!]
  })
  const declared = isJasc ? parseInt(rows[2]?.line ?? '') : colours.length
  if (!(declared <= colours.length)) {
    throw damaged(`it declares ${declared} colours, and lists ${colours.length}`)
  }
  return fromList(colours)
}

function fromRiff(file: Buffer): Palette | undefined {
  if (!holdsText(file, 'RIFF') || !holdsText(file, 'PAL ', 8)) return undefined
  for (const reader = littleEndian(file, 12); ;) {
    const id = reader.take(4)
    const size = reader.u32()
    if (holdsText(id, 'data')) return paletteFromBytes(reader.take(4 * reader.skip(2).u16()), 4)
    reader.skip(roundUp(size, 2))
  }
}

/** Nothing marks a VGA palette but that none of its levels is above 63. Photoshop's never is one. */
function fromBareBytes(file: Buffer, name: string): Palette | undefined {
  const { length } = file
  if (length === MAX_COLOURS * 4) return paletteFromBytes(file, 4)
  if (length === ACT_BYTES) {
    return paletteFromBytes(
      file.subarray(0, 3 * Math.min(file.readUInt16BE(768) || MAX_COLOURS, MAX_COLOURS)),
      3,
    )
  }
  const isText = file.every(
    byte => (byte >= 0x20 && byte < 0x7f) || /\s/.test(String.fromCharCode(byte)),
  )
  const isShort = length > 0 && length < MAX_COLOURS * 3 && length % 3 === 0 && !isText
  if (![16 * 3, MAX_COLOURS * 3].includes(length) && !isShort) return undefined
  const isVga = !/\.act$/i.test(name) && file.every(level => level <= BRIGHTEST_VGA)
  return isVga
    ? { ...paletteFromBytes(file.map(widen6Bits), 3), origin: 'taken as 6-bit VGA' }
    : paletteFromBytes(file, 3)
}

/** `undefined` if it is none of the kinds known. */
export function readPaletteFile(file: Buffer, name: string): Palette | undefined {
  return (
    paletteOfPng(file) ??
    fromRiff(file) ??
    fromText(typedText(file.subarray(0, 2 ** 20))) ??
    fromBareBytes(file, name)
  )
}
