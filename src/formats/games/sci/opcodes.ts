/** Runs the drawing commands of a picture. */
import { damaged } from '../../../io/errors.js'
import { type ByteReader, littleEndian } from '../../../io/reader.js'
import { yieldToLoop } from '../../../io/tasks.js'
import type { Palette } from '../../../media/palette.js'
import type { Canvas } from './canvas.js'
import { pixelsOfCel, readCel } from './cel.js'
import { laidOver, OLD_PALETTE_BYTES, WHITE } from './palette.js'
import { Pen, stamp } from './pen.js'

export const Op = {
  visualOn: 0xf0,
  visualOff: 0xf1,
  priorityOn: 0xf2,
  priorityOff: 0xf3,
  shortStamps: 0xf4,
  mediumLines: 0xf5,
  lines: 0xf6,
  shortLines: 0xf7,
  fill: 0xf8,
  pen: 0xf9,
  stamps: 0xfa,
  controlOn: 0xfb,
  controlOff: 0xfc,
  mediumStamps: 0xfd,
  extended: 0xfe,
  end: 0xff,
} as const

const EgaExtension = { setColours: 0, setTable: 1, cel: 7 } as const
const VgaExtension = { list: 0, cel: 1, palette: 2 } as const
/** The extensions that change no plane, with the bytes that each takes. */
const IGNORED_IN_EGA: Partial<Record<number, number>> = { 2: 41, 3: 1, 4: 0, 5: 1, 6: 0, 8: 14 }
const IGNORED_IN_VGA: Partial<Record<number, number>> = { 3: 4, 4: 14 }

/** Each is two EGA colours that alternate in a chequer. A picture has four such tables, and may change them. */
const CHEQUERS = Buffer.from(
  '00112233445566778899AABBCCDDEE88' + '8801020304050688' + '88F9FAFBFCFDFEFF' + '08192A3B4C5D6E88',
  'hex',
)

export interface Dialect {
  isEga: boolean
  /** Space Quest IV has rubbish after the pen's opcode, which no picture of SCI1.1 uses. */
  endsAtPen: boolean
  celsIgnorePriority: boolean
}

export class Painter {
  private readonly reader: ByteReader
  private readonly chequers = Buffer.alloc(4 * CHEQUERS.length, CHEQUERS)
  private pen = 0
  private x = 0
  private y = 0

  constructor(
    private readonly bytes: Buffer,
    start: number,
    private readonly canvas: Canvas,
    private readonly dialect: Dialect,
    /** A VGA picture changes it. */
    public palette: Palette,
  ) {
    this.reader = littleEndian(bytes, start)
  }

  async run(): Promise<void> {
    for (let op = this.reader.u8(); op !== Op.end; op = this.reader.u8()) {
      if (op === Op.pen && this.dialect.endsAtPen) return
      this.perform(op)
      const pause = op === Op.fill && yieldToLoop()
      if (pause) await pause
    }
  }

  private perform(op: number): void {
    const { reader, canvas } = this
    switch (op) {
      case Op.visualOn:
        canvas.visualColours = this.coloursOf(reader.u8())
        break
      case Op.visualOff:
        canvas.visualColours = undefined
        break
      case Op.priorityOn:
      case Op.priorityOff:
        canvas.priorityColour = op === Op.priorityOn ? reader.u8() & 15 : undefined
        break
      case Op.controlOn:
      case Op.controlOff:
        canvas.controlColour = op === Op.controlOn ? reader.u8() & 15 : undefined
        break
      case Op.pen:
        this.pen = reader.u8()
        break
      case Op.mediumLines:
      case Op.lines:
      case Op.shortLines:
        return this.drawLines(op)
      case Op.shortStamps:
      case Op.mediumStamps:
      case Op.stamps:
        return this.drawStamps(op)
      case Op.fill:
        while (this.hasItem()) {
          this.moveToPoint()
          canvas.fill(this.x, this.y)
        }
        break
      case Op.extended:
        return this.dialect.isEga ? this.extendEga(reader.u8()) : this.extendVga(reader.u8())
      default:
        throw damaged(`byte ${reader.position - 1} of the picture is no opcode`)
    }
  }

  private coloursOf(operand: number): Canvas['visualColours'] {
    if (!this.dialect.isEga) return operand === WHITE ? undefined : [operand, operand]
    const pair = this.chequers[operand]
    if (pair === undefined) {
      throw damaged(`the picture asks for colour ${operand}, of ${this.chequers.length}`)
    }
    return [pair & 15, pair >> 4]
  }

  /** A list goes on until the first byte of an item is an opcode. */
  private hasItem(): boolean {
    return (this.bytes[this.reader.position] ?? Op.end) < Op.visualOn
  }

  private moveToPoint(): void {
    const high = this.reader.u8()
    this.x = (high >> 4) * 256 + this.reader.u8()
    this.y = (high & 15) * 256 + this.reader.u8()
  }

  private move(op: number): void {
    if (op === Op.lines || op === Op.stamps) return this.moveToPoint()
    const byte = this.reader.u8()
    if (op === Op.shortLines || op === Op.shortStamps) {
      this.x += (byte & 0x80 ? -1 : 1) * ((byte >> 4) & 7)
      this.y += (byte & 0x08 ? -1 : 1) * (byte & 7)
    } else {
      // The step down has a sign and a size, and the step across is in two's complement.
      this.y += (byte & 0x80 ? -1 : 1) * (byte & 0x7f)
      this.x += (this.reader.u8() << 24) >> 24
    }
  }

  private drawLines(op: number): void {
    this.moveToPoint()
    while (this.hasItem()) {
      const { x, y } = this
      this.move(op)
      this.canvas.line(x, y, this.x, this.y)
    }
  }

  private drawStamps(op: number): void {
    const stampAfter = (move: number): void => {
      const seed = this.pen & Pen.textured ? this.reader.u8() : 0
      this.move(move)
      stamp(this.canvas, this.pen, this.x, this.y, seed)
    }
    if (op !== Op.stamps) stampAfter(Op.stamps)
    while (this.hasItem()) stampAfter(op)
  }

  private extendEga(extension: number): void {
    const { reader, chequers } = this
    if (extension === EgaExtension.cel) this.pasteCel()
    else if (extension === EgaExtension.setColours) {
      while (this.hasItem()) {
        const index = reader.u8()
        chequers[index] = reader.u8()
      }
    } else if (extension === EgaExtension.setTable) {
      const start = reader.u8() * CHEQUERS.length
      reader.take(CHEQUERS.length).copy(chequers, start)
    } else this.skipExtension(extension, IGNORED_IN_EGA)
  }

  private extendVga(extension: number): void {
    if (extension === VgaExtension.cel) this.pasteCel()
    else if (extension === VgaExtension.palette) {
      this.palette = laidOver(this.palette, this.reader.take(OLD_PALETTE_BYTES), true)
    } else if (extension === VgaExtension.list) while (this.hasItem()) this.reader.skip(1)
    else this.skipExtension(extension, IGNORED_IN_VGA)
  }

  private skipExtension(extension: number, lengths: Partial<Record<number, number>>): void {
    const length = lengths[extension]
    if (length === undefined) throw damaged(`the picture has the unknown extension ${extension}`)
    this.reader.skip(length)
  }

  private pasteCel(): void {
    const { reader, bytes, dialect } = this
    this.moveToPoint()
    const length = reader.u16()
    const cel = readCel(bytes, reader.position, dialect.isEga ? 'ega' : 'runs', 8)
    this.canvas.paste(
      pixelsOfCel(bytes, cel),
      cel.width,
      this.x,
      this.y,
      dialect.celsIgnorePriority,
    )
    reader.skip(length)
  }
}
