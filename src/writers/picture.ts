import { times } from '../io/numbers.js'
import type { Rgb } from '../media/palette.js'

/** What the writers take: indices, from the top left. */
export interface Picture {
  width: number
  height: number
  pixels: Uint8Array
}

export interface Run {
  x: number
  length: number
  value: number
}

export function rowsOf({ width, height, pixels }: Picture): Uint8Array[] {
  return times(height, y => pixels.subarray(y * width, (y + 1) * width))
}

/** Stretches of equal values, none longer than `longest`. */
export function runsIn(row: ArrayLike<number>, longest = Infinity): Run[] {
  const runs: Run[] = []
  for (let x = 0; x < row.length; x++) {
    const last = runs.at(-1)
    if (last && last.value === row[x] && last.length < longest) last.length++
    else runs.push({ x, length: 1, value: row[x]! })
  }
  return runs
}

/** Bit `plane` of each value, leftmost in the top bit. */
export function planeOf(values: Uint8Array, plane: number): Buffer {
  const bytes = Buffer.alloc(Math.ceil(values.length / 8))
  values.forEach((value, x) => {
    bytes[x >> 3]! |= ((value >> plane) & 1) << (7 - (x & 7))
  })
  return bytes
}

/** `count` words of the form 0x0RGB, with `bits` for each channel. */
export function colourWords(colours: readonly Rgb[], count: number, bits: 3 | 4): number[] {
  return times(count, index =>
    (colours[index] ?? []).reduce((word: number, level) => (word << 4) | (level >> (8 - bits)), 0),
  )
}
