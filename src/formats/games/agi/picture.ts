import { type ByteSource, readAll } from '../../../io/source.js'
import type { Store } from '../../../io/store.js'
import type { Palette } from '../../../media/palette.js'
import type { Raster } from '../../../media/values.js'
import { drawLine } from '../../common/drawing.js'
import { dependingOn, pngSibling } from '../../common/image-siblings.js'
import type { FileEntry, Sibling } from '../../format.js'
import { Canvas, HEIGHT, Pen, WIDTH } from './canvas.js'
import { doubled, PALETTE } from './colours.js'

export const Command = {
  visualOn: 0xf0,
  visualOff: 0xf1,
  priorityOn: 0xf2,
  priorityOff: 0xf3,
  cornersDown: 0xf4,
  cornersAcross: 0xf5,
  lines: 0xf6,
  shortLines: 0xf7,
  fill: 0xf8,
  pen: 0xf9,
  stamp: 0xfa,
  end: 0xff,
} as const

const onScreenX = (x: number): number => Math.min(x, WIDTH - 1)
const onScreenY = (y: number): number => Math.min(y, HEIGHT - 1)

/** A nibble of sign and size. Steps wrap in a byte, so one off the near edge lands on the far one. */
function stepped(position: number, nibble: number): number {
  return (position + (nibble & 8 ? -(nibble & 7) : nibble & 7)) & 0xff
}

function drawLines(canvas: Canvas, command: number, operands: Buffer): void {
  if (operands.length < 2) return
  let x = onScreenX(operands[0]!)
  let y = onScreenY(operands[1]!)
  canvas.plot(x, y)
  const lineTo = (toX: number, toY: number): void => {
    drawLine(canvas, x, y, onScreenX(toX), onScreenY(toY))
    x = onScreenX(toX)
    y = onScreenY(toY)
  }
  for (let at = 2; at < operands.length; at++) {
    const operand = operands[at]!
    if (command === Command.shortLines) lineTo(stepped(x, operand >> 4), stepped(y, operand & 15))
    else if (command === Command.lines) {
      at++
      if (at < operands.length) lineTo(operand, operands[at]!)
    } else if ((command === Command.cornersDown) === (at % 2 === 0)) lineTo(x, operand)
    else lineTo(operand, y)
  }
}

function drawPoints(canvas: Canvas, command: number, operands: Buffer): void {
  const groupBytes = command === Command.stamp && canvas.pen & Pen.splatter ? 3 : 2
  for (let end = groupBytes; end <= operands.length; end += groupBytes) {
    const x = onScreenX(operands[end - 2]!)
    const y = onScreenY(operands[end - 1]!)
    if (command === Command.fill) canvas.fill(x, y)
    else canvas.stamp(x, y, operands[end - groupBytes]!)
  }
}

export function drawPicture(bytes: Buffer, version: 2 | 3): Canvas {
  const canvas = new Canvas(version)
  for (let at = 0; at < bytes.length && bytes[at] !== Command.end;) {
    const command = bytes[at++]!
    if (command === Command.visualOn) canvas.visualColour = (bytes[at++] ?? 0) & 15
    else if (command === Command.priorityOn) canvas.priorityColour = (bytes[at++] ?? 0) & 15
    else if (command === Command.pen) canvas.pen = bytes[at++] ?? 0
    else if (command === Command.visualOff) canvas.visualColour = undefined
    else if (command === Command.priorityOff) canvas.priorityColour = undefined
    else {
      const start = at
      while (at < bytes.length && bytes[at]! < Command.visualOn) at++
      const operands = bytes.subarray(start, at)
      if (command >= Command.cornersDown && command <= Command.shortLines) {
        drawLines(canvas, command, operands)
      } else if (command === Command.fill || command === Command.stamp) {
        drawPoints(canvas, command, operands)
      }
    }
  }
  return canvas
}

/** Nothing marks an AGI256 picture but its size, which a list of commands may have by chance. */
async function isBitmap(source: ByteSource): Promise<boolean> {
  if (source.size !== WIDTH * HEIGHT) return false
  const bytes = await readAll(source)
  return bytes[0]! < Command.visualOn || bytes.indexOf(Command.end) !== bytes.length - 1
}

/** `palette` is for the visual plane of 16 colours, and `dependsOn` the file that it is from. */
export async function pictureSiblings(
  source: ByteSource,
  version: 2 | 3,
  palette: Palette,
  dependsOn: FileEntry[],
  store: Store,
): Promise<Sibling[]> {
  // The two planes are usually read one after the other.
  const canvas = store.scratch(2 * WIDTH * HEIGHT, async () =>
    drawPicture(await readAll(source), version),
  )
  function plane(
    stem: string,
    colours: number,
    shown: Palette,
    pixelsOf: () => Promise<Uint8Array>,
  ): Sibling[] {
    const draw = async (): Promise<Raster> => ({
      pixels: doubled(await pixelsOf()),
      palette: shown,
    })
    return pngSibling(
      {
        kind: 'image',
        width: WIDTH * 2,
        height: HEIGHT,
        colours,
        guessed: shown !== PALETTE,
        draw,
      },
      stem,
    )
  }
  if (await isBitmap(source)) return plane('', 256, PALETTE, () => readAll(source))
  return [
    ...dependingOn(
      dependsOn,
      plane('', 16, palette, async () => (await canvas.get()).visual),
    ),
    ...plane('.priority', 16, PALETTE, async () => (await canvas.get()).priority),
  ]
}
