import { paletteOf, type Rgb } from '../../media/palette.js'

const BROWN = 6

export const EGA = paletteOf(16, egaColour)

export function egaColour(index: number): Rgb {
  const level = (bit: number): number => (index & bit ? 0xaa : 0) + (index & 8 ? 0x55 : 0)
  return [level(4), index === BROWN ? 0x55 : level(2), level(1)]
}
