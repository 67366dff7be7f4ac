/** The demo's world: a robot, a lighthouse and a lost key. */
import { join } from '../io/fields.js'
import { times } from '../io/numbers.js'
import type { Rgb } from '../media/palette.js'
import { planeOf } from '../writers/picture.js'
import { Sketch } from './sketch.js'

/** Numbered like EGA's colours where it can be, so that the robot suits AGI too. */
export const Ink = {
  none: 0,
  deepSea: 1,
  grass: 2,
  sea: 3,
  red: 4,
  haze: 5,
  wood: 6,
  stone: 7,
  dark: 8,
  sky: 9,
  lightGrass: 10,
  lowSky: 11,
  orange: 12,
  sand: 13,
  yellow: 14,
  white: 15,
} as const

export const DAY: Rgb[] = [
  [0, 0, 0],
  [24, 72, 140],
  [52, 140, 64],
  [40, 116, 184],
  [204, 48, 48],
  [148, 156, 196],
  [140, 88, 44],
  [164, 168, 176],
  [44, 44, 56],
  [104, 168, 240],
  [108, 192, 84],
  [176, 216, 248],
  [248, 132, 52],
  [232, 208, 148],
  [252, 224, 72],
  [248, 248, 248],
]

export const DUSK: Rgb[] = DAY.map(([red, green, blue], index) => {
  if (index === Ink.sky) return [72, 48, 120]
  if (index === Ink.lowSky) return [232, 124, 92]
  return index === Ink.yellow
    ? [red, green, blue]
    : [Math.round(red * 0.75), Math.round(green * 0.55), Math.round(blue * 0.7)]
})

/** Drawn on 320 by 200 and scaled to the width. The lighthouse stands at `towerX`. */
export function island(width: number, height: number, title: string, towerX = 236): Sketch {
  const sketch = new Sketch(width, height, width / 320)
    .box(0, 0, 320, 80, Ink.sky)
    .box(0, 80, 320, 40, Ink.lowSky)
    .oval(300 - towerX, 78, 18, 18, Ink.yellow)
    .oval(140, 56, 30, 7, Ink.white)
    .oval(156, 50, 18, 7, Ink.white)
    .peak(130, 92, 60, 28, Ink.haze)
    .box(0, 120, 320, 120, Ink.sea)
  for (let wave = 0; wave < 24; wave++) {
    sketch.box((wave * 53) % 320, 124 + ((wave * 7) % 30), 14, 1, Ink.deepSea)
  }
  sketch
    .oval(160, 204, 200, 60, Ink.sand)
    .oval(160, 204, 184, 52, Ink.grass)
    .oval(120, 208, 110, 34, Ink.lightGrass)
  for (let band = 0; band < 6; band++) {
    sketch.box(
      towerX - 11 - band,
      70 + band * 16,
      22 + 2 * band,
      16,
      band % 2 ? Ink.red : Ink.white,
    )
  }
  return sketch
    .box(towerX - 14, 66, 28, 4, Ink.dark)
    .box(towerX - 8, 52, 16, 14, Ink.yellow)
    .peak(towerX, 38, 13, 14, Ink.red)
    .box(towerX - 6, 146, 12, 20, Ink.wood)
    .box(towerX + 2, 156, 2, 2, Ink.yellow)
    .text(13, 11, title, 3, Ink.dark)
    .text(12, 10, title, 3, Ink.white)
}

/** Four frames of a walk to the right, each 16 by 24 times `scale`. */
export function robot(scale: number, shadow?: number): Sketch[] {
  return [0, 2, 0, -2].map(stride => {
    const sketch = new Sketch(16 * scale, 24 * scale, scale)
    const bob = stride === 0 ? 0 : 1
    if (shadow !== undefined) sketch.oval(8, 22.5, 7, 1.5, shadow)
    return sketch
      .box(6 - stride, 17, 2, 6, Ink.dark)
      .box(8 + stride, 17, 2, 6, Ink.stone)
      .box(7, bob, 2, 1, Ink.red)
      .box(7, 1 + bob, 1, 2, Ink.dark)
      .box(4, 3 + bob, 9, 6, Ink.stone)
      .box(9, 5 + bob, 3, 2, Ink.yellow)
      .box(4, 10 + bob, 8, 8, Ink.orange)
      .box(7 + stride, 11 + bob, 2, 5, Ink.dark)
  })
}

/** 32 by 16. */
export function key(): Sketch {
  return new Sketch(32, 16)
    .oval(7, 8, 7, 7, Ink.yellow)
    .oval(7, 8, 3, 3, Ink.none)
    .box(13, 6, 18, 3, Ink.yellow)
    .box(23, 9, 2, 4, Ink.yellow)
    .box(28, 9, 3, 5, Ink.yellow)
}

export const STORY = [
  'The lighthouse is dark, and the robot has lost the key.',
  'Look under the third wave from the left.',
]

/** In hertz, a fifth of a second each. */
export const MELODY = [0, 4, 7, 12, 9, 7, 4, 7, 5, 2, 0, 0].map(
  semitones => 261.63 * 2 ** (semitones / 12),
)
export const NOTE_SECONDS = 0.2

export function tune(rate: number, notes: readonly number[] = MELODY): Int16Array {
  const length = Math.round(rate * NOTE_SECONDS)
  const samples = new Int16Array(notes.length * length)
  notes.forEach((hertz, note) => {
    for (let at = 0; at < length; at++) {
      samples[note * length + at] =
        12_000 * (1 - at / length) * Math.sin((2 * Math.PI * hertz * at) / rate)
    }
  })
  return samples
}

/** The top byte of each sample: signed, or unsigned with a `bias` of 128. */
export function asBytes(samples: Int16Array, bias = 0): Buffer {
  return Buffer.from(samples.map(sample => (sample >> 8) + bias))
}

/** A short sound, for where any will do. */
export function beep(): Buffer {
  return asBytes(tune(2000, [440]))
}

/** A byte for each row of each glyph. Only the letters are drawn. */
export function font(count: number, height: number): Buffer {
  const glyph = (code: number): Sketch =>
    new Sketch(8, height).text(1, 1, String.fromCharCode(code).toUpperCase(), height / 8, 1)
  return join(times(count, code => planeOf(glyph(code).pixels, 0)))
}
