import {
  type Palette,
  paletteFromWords,
  paletteOf,
  type Rgb,
  widen6Bits,
} from '../../../media/palette.js'
import { egaColour } from '../../common/ega.js'

const GREYS = [0, 5, 8, 11, 14, 17, 20, 24, 28, 32, 36, 40, 45, 50, 56, 63]
const RINGS = [
  [0, 16, 31, 47, 63],
  [31, 39, 47, 55, 63],
  [45, 49, 54, 58, 63],
  [0, 7, 14, 21, 28],
  [14, 17, 21, 24, 28],
  [20, 22, 24, 26, 28],
  [0, 4, 8, 12, 16],
  [8, 10, 12, 14, 16],
  [11, 12, 13, 15, 16],
]
/** Which of a ring's five levels red has at each hue. Green and blue follow a third of a turn apart. */
const WAVE = [...'012344444444432100000000'].map(Number)

function vgaColour(index: number): Rgb {
  if (index < 16) return egaColour(index)
  const level = (turn: number): number =>
    widen6Bits(
      GREYS[index - 16] ?? RINGS[Math.floor((index - 32) / 24)]![WAVE[(index - 32 + turn) % 24]!]!,
    )
  return [level(0), level(16), level(8)]
}

/** VGA's default palette, whose first 16 colours are EGA's. */
export const PALETTE: Palette = paletteOf(248, vgaColour)

const AMIGA = '000 00F 080 0DB C00 B7D 850 BBB 777 0BF 0E0 0FD F98 F70 EE0 FFF'

/** For each machine, its name for people, its brightest level, and a digit for each channel of each colour. */
export const MACHINES: Record<string, [title: string, brightest: 7 | 15, colours: string]> = {
  amiga: ['Amiga', 15, AMIGA],
  'amiga-1989': [
    'Amiga of 1989',
    15,
    '000 00B 0B0 0BB B00 B0B C70 BBB 777 00F 0F0 0FF F00 F0F FF0 FFF',
  ],
  'atari-st': ['Atari ST', 7, '000 007 040 054 500 536 430 555 332 057 060 076 723 747 774 777'],
  iigs: ['Apple IIgs', 15, AMIGA.replace('F70', 'D9F')],
}

/** For pictures of 16 colours. EGA's unless the user has named a machine. */
export function paletteOfMachine(machine: string | undefined): Palette {
  const row = MACHINES[machine ?? '']
  if (!row) return PALETTE
  const [title, brightest, colours] = row
  const palette = paletteFromWords(
    colours.split(' ').map(digits => parseInt(digits, 16)),
    brightest,
  )
  return { ...palette, origin: `the colours of the ${title}, given by --palette` }
}

/** AGI's pixels are twice as wide as they are tall. */
export function doubled(pixels: Uint8Array): Uint8Array {
  const wide = Buffer.allocUnsafe(2 * pixels.length)
  const pairs = new Uint16Array(wide.buffer, wide.byteOffset, pixels.length)
  for (let at = 0; at < pixels.length; at++) pairs[at] = pixels[at]! * 0x101
  return wide
}
