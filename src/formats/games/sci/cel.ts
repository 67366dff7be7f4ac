/** The pixels of one cel, in a view or a picture. They run from the top left as one stream. */
import { type Damage, damaged } from '../../../io/errors.js'
import { checkImageSize } from '../../../io/limits.js'
import { littleEndian } from '../../../io/reader.js'
import { paint } from '../../common/drawing.js'

export interface Cel {
  width: number
  height: number
  transparentIndex: number
  coding: 'ega' | 'runs' | 'plain'
  /** Where the runs, or the plain pixels, start. */
  offset: number
  /** In SCI1.1, the operands of the runs are a stream of their own. */
  operandOffset?: number
}

/** The header of an EGA or VGA cel. `dataAt` is where its data starts, from the header on. */
export function readCel(bytes: Buffer, at: number, coding: Cel['coding'], dataAt: number): Cel {
  const reader = littleEndian(bytes, at)
  const width = reader.u16()
  const height = reader.u16()
  return { width, height, transparentIndex: reader.skip(2).u8(), coding, offset: at + dataAt }
}

/** The record of an SCI1.1 cel. */
export function readCelRecord(bytes: Buffer, at: number): Cel {
  const reader = littleEndian(bytes, at)
  const width = reader.u16()
  const height = reader.u16()
  const transparentIndex = reader.skip(4).u8()
  const offset = reader.skip(15).u32()
  const operandOffset = reader.u32()
  return offset && operandOffset
    ? { width, height, transparentIndex, coding: 'runs', offset, operandOffset }
    : { width, height, transparentIndex, coding: 'plain', offset: offset || operandOffset }
}

/** How many operands follow a control byte of a VGA cel. */
export function operandCount(control: number): number {
  if (control < 0x80) return control
  return control < 0xc0 ? 1 : 0
}

function cutShort(done: number, pixels: Uint8Array): Damage {
  return damaged(`a cel is cut short after ${done} of its ${pixels.length} pixels`)
}

/** The length is in the high nibble, the reverse of AGI. */
function unpackEga(bytes: Buffer, offset: number, pixels: Uint8Array): void {
  for (let to = 0, at = offset; to < pixels.length; at++) {
    if (at >= bytes.length) throw cutShort(to, pixels)
    const byte = bytes[at]!
    for (const end = Math.min(to + (byte >> 4), pixels.length); to < end; to++) {
      pixels[to] = byte & 15
    }
  }
}

function unpackRuns(
  bytes: Buffer,
  { offset, operandOffset, transparentIndex }: Cel,
  pixels: Uint8Array,
): void {
  const controls = littleEndian(bytes, offset)
  const operands = operandOffset === undefined ? controls : littleEndian(bytes, operandOffset)
  for (let to = 0; to < pixels.length;) {
    if (controls.remaining <= 0) throw cutShort(to, pixels)
    const control = controls.u8()
    const end = Math.min(to + (control < 0x80 ? control : control & 0x3f), pixels.length)
    if (control < 0x80) for (let at = to; at < end; at++) pixels[at] = operands.u8()
    else paint(pixels, control < 0xc0 ? operands.u8() : transparentIndex, to, end)
    to = end
  }
}

export function pixelsOfCel(bytes: Buffer, cel: Cel): Uint8Array {
  checkImageSize(cel.width, cel.height)
  const pixels = Buffer.allocUnsafe(cel.width * cel.height)
  if (cel.coding === 'plain') pixels.set(littleEndian(bytes, cel.offset).take(pixels.length))
  else if (cel.coding === 'ega') unpackEga(bytes, cel.offset, pixels)
  else unpackRuns(bytes, cel, pixels)
  return pixels
}
