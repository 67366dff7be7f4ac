import type { Picture } from '../writers/picture.js'

/** Five rows of three dots, each row an octal digit. */
const LETTERS = (
  '25755 65656 34443 65556 74647 74644 34553 55755 72227 11152 55655 44447 57755 ' +
  '65555 25552 65644 25563 65655 34216 72222 55557 55552 55775 55255 55222 71247'
).split(' ')

/** A picture to draw on, in coordinates that are multiplied by `scale`. */
export class Sketch implements Picture {
  readonly pixels: Uint8Array

  constructor(
    readonly width: number,
    readonly height: number,
    private readonly scale = 1,
  ) {
    this.pixels = new Uint8Array(width * height)
  }

  box(x: number, y: number, width: number, height: number, colour: number): this {
    return this.shape(y, height, colour, () => [x, x + width])
  }

  oval(centreX: number, centreY: number, radiusX: number, radiusY: number, colour: number): this {
    return this.shape(centreY - radiusY, 2 * radiusY, colour, share => {
      const half = radiusX * Math.sqrt(1 - (2 * share - 1) ** 2)
      return [centreX - half, centreX + half]
    })
  }

  /** A triangle that stands on its base. */
  peak(x: number, y: number, halfBase: number, height: number, colour: number): this {
    return this.shape(y, height, colour, share => [x - halfBase * share, x + halfBase * share])
  }

  /** Capital letters only. */
  text(x: number, y: number, text: string, dot: number, colour: number): this {
    for (const [place, letter] of [...text].entries()) {
      for (const [row, digit] of [...(LETTERS[letter.charCodeAt(0) - 0x41] ?? '')].entries()) {
        for (const column of [0, 1, 2].filter(each => Number(digit) & (4 >> each))) {
          this.box(x + (place * 4 + column) * dot, y + row * dot, dot, dot, colour)
        }
      }
    }
    return this
  }

  /** In plain pixels. Index 0 is transparent. */
  paste({ width, pixels }: Picture, x: number, y: number): this {
    pixels.forEach((index, at) => {
      if (index) this.pixels[(y + Math.floor(at / width)) * this.width + x + (at % width)] = index
    })
    return this
  }

  /** In plain pixels. */
  cut(x: number, y: number, width: number, height: number): Sketch {
    const part = new Sketch(width, height)
    for (let row = 0, from = y * this.width + x; row < height; row++, from += this.width) {
      part.pixels.set(this.pixels.subarray(from, from + width), row * width)
    }
    return part
  }

  /** `span` gives the left and right edge at a share of the way down. */
  private shape(
    top: number,
    height: number,
    colour: number,
    span: (share: number) => [number, number],
  ): this {
    const first = Math.round(top * this.scale)
    const end = Math.round((top + height) * this.scale)
    for (let y = Math.max(first, 0); y < Math.min(end, this.height); y++) {
      const [left, right] = span((y + 0.5 - first) / (end - first)).map(x =>
        Math.max(0, Math.round(x * this.scale)),
      )
      this.pixels.subarray(y * this.width, (y + 1) * this.width).fill(colour, left, right)
    }
    return this
  }
}
