/** The two planes of a picture, and the interpreter's ways to draw on them. */
import { clamp } from '../../../io/numbers.js'
import { floodFill, paint } from '../../common/drawing.js'

export const WIDTH = 160
export const HEIGHT = 168
const BLANK_VISUAL = 15
const BLANK_PRIORITY = 4

export const Pen = { size: 0x07, rectangle: 0x10, splatter: 0x20 } as const

/** For each size of round pen, how wide each of its rows is. */
const ROUND_ROWS = [
  '1',
  '222',
  '13331',
  '2244422',
  '135555531',
  '24446664442',
  '3555777775553',
  '246668888866642',
]
const ROUND_1_OF_VERSION_3 = '020'

export class Canvas {
  readonly visual = new Uint8Array(WIDTH * HEIGHT).fill(BLANK_VISUAL)
  readonly priority = new Uint8Array(WIDTH * HEIGHT).fill(BLANK_PRIORITY)
  /** A plane is drawn on only while it has a colour. */
  visualColour: number | undefined
  priorityColour: number | undefined
  pen = 0

  constructor(private readonly version: 2 | 3) {}

  /** An x past the right edge wraps to the next row, as in the original. */
  plot(x: number, y: number): void {
    const at = y * WIDTH + x
    if (this.visualColour !== undefined) this.visual[at] = this.visualColour
    if (this.priorityColour !== undefined) this.priority[at] = this.priorityColour
  }

  fill(x: number, y: number): void {
    const [plane, blank, colour] =
      this.visualColour === undefined
        ? [this.priority, BLANK_PRIORITY, this.priorityColour]
        : [this.visual, BLANK_VISUAL, this.visualColour]
    if (colour === undefined || colour === blank) return
    floodFill(plane, WIDTH, blank, y * WIDTH + x, (from, to) => {
      if (this.visualColour !== undefined) paint(this.visual, this.visualColour, from, to)
      if (this.priorityColour !== undefined) paint(this.priority, this.priorityColour, from, to)
    })
  }

  /** `seed` matters only to a splatter pen. */
  stamp(x: number, y: number, seed: number): void {
    const size = this.pen & Pen.size
    const left = clamp(2 * x - size, 0, 2 * (WIDTH - size)) >> 1
    const top = clamp(y - size, 0, HEIGHT - 1 - 2 * size)
    const rows = size === 1 && this.version === 3 ? ROUND_1_OF_VERSION_3 : ROUND_ROWS[size]!
    let random = seed | 1
    for (let row = 0; row <= 2 * size; row++) {
      const width = this.pen & Pen.rectangle ? size + 1 : Number(rows[row])
      const start = left + ((size + 1 - width) >> 1)
      for (let column = start; column < start + width; column++) {
        random = (random >> 1) ^ (random & 1 ? 0xb8 : 0)
        if (!(this.pen & Pen.splatter) || (random & 3) === 2) this.plot(column, top + row)
      }
    }
  }
}
