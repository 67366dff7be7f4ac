/** The three planes of a picture, and the interpreter's ways to draw on them. */
import { checkLimit } from '../../../io/limits.js'
import { clamp } from '../../../io/numbers.js'
import { drawLine, floodFill, paint } from '../../common/drawing.js'

export const WIDTH = 320
/** The whole screen. Most pictures leave its top ten rows to the menu. */
export const SCREEN_HEIGHT = 200

export class Canvas {
  readonly visual: Uint8Array
  readonly priority: Uint8Array
  readonly control: Uint8Array
  /** The colours where x + y is even and where it is odd. A plane is drawn on only while it has a colour. */
  visualColours: readonly [number, number] | undefined
  priorityColour: number | undefined
  controlColour: number | undefined
  /** How many pixels have been filled, since a small picture can fill the screen any number of times. */
  private work = 0

  constructor(
    readonly height: number,
    private readonly white: number,
  ) {
    this.visual = new Uint8Array(WIDTH * height).fill(white)
    this.priority = new Uint8Array(WIDTH * height)
    this.control = new Uint8Array(WIDTH * height)
  }

  /** A rectangular pen can reach one past the right edge. That pixel lands in the next row, as in the original. */
  plot(x: number, y: number): void {
    const at = y * WIDTH + x
    if (y < 0 || at >= this.visual.length) return
    if (this.visualColours) this.visual[at] = this.visualColours[(x + y) & 1]!
    if (this.priorityColour !== undefined) this.priority[at] = this.priorityColour
    if (this.controlColour !== undefined) this.control[at] = this.controlColour
  }

  line(fromX: number, fromY: number, toX: number, toY: number): void {
    const onScreenX = (x: number): number => clamp(x, 0, WIDTH - 1)
    const onScreenY = (y: number): number => clamp(y, this.height - SCREEN_HEIGHT, this.height - 1)
    this.spend(WIDTH)
    this.plot(onScreenX(fromX), onScreenY(fromY))
    drawLine(this, onScreenX(fromX), onScreenY(fromY), onScreenX(toX), onScreenY(toY))
  }

  fill(x: number, y: number): void {
    const { visual, priority, control, visualColours, priorityColour, controlColour } = this
    const seed = y * WIDTH + x
    const leader = this.leadingPlane()
    if (!leader || x >= WIDTH || leader.plane[seed] !== leader.blank) return
    const { plane, blank, colours } = leader
    if (colours.every(colour => colour === blank)) return
    // A chequer with white in it leaves pixels blank, so the area is then found on a copy.
    const area = colours.includes(blank) ? plane.slice() : plane
    const newPriority = priority[seed] === priorityColour ? undefined : priorityColour
    const newControl = control[seed] === controlColour ? undefined : controlColour
    if (area !== plane) this.spend(area.length)
    floodFill(area, WIDTH, blank, seed, (from, to) => {
      this.spend(to - from)
      if (area !== plane) paint(area, blank ^ 1, from, to)
      // The width is even, so x + y has the parity of the index plus the row.
      const row = Math.floor(from / WIDTH)
      for (let at = from; visualColours && at < to; at++) {
        visual[at] = visualColours[(at + row) & 1]!
      }
      if (newPriority !== undefined) paint(priority, newPriority, from, to)
      if (newControl !== undefined) paint(control, newControl, from, to)
    })
  }

  /** Draws on the visual plane alone, and leaves out white. */
  paste(
    pixels: Uint8Array,
    width: number,
    left: number,
    top: number,
    ignoresPriority: boolean,
  ): void {
    this.spend(pixels.length)
    const rows = Math.min(pixels.length / width, this.height - top)
    const columns = Math.min(width, WIDTH - left)
    for (let y = 0; y < rows; y++) {
      for (let x = 0, at = (top + y) * WIDTH + left; x < columns; x++, at++) {
        const colour = pixels[y * width + x]!
        if (colour !== this.white && (ignoresPriority || this.priority[at] === 0)) {
          this.visual[at] = colour
        }
      }
    }
  }

  /** The first plane that is drawn on decides how far a fill goes. */
  private leadingPlane():
    { plane: Uint8Array; blank: number; colours: readonly number[] } | undefined {
    const { visualColours, priorityColour, controlColour } = this
    if (visualColours) return { plane: this.visual, blank: this.white, colours: visualColours }
    if (priorityColour !== undefined) {
      return { plane: this.priority, blank: 0, colours: [priorityColour] }
    }
    return controlColour === undefined
      ? undefined
      : { plane: this.control, blank: 0, colours: [controlColour] }
  }

  private spend(pixels: number): void {
    this.work += pixels
    checkLimit('entryPixels', this.work)
  }
}
