/** Methods 3 and 4. To pack better, they keep the control bytes of VGA cels apart from their operands. */
import { damaged } from '../../../io/errors.js'
import { fixed, join, le16, le32 } from '../../../io/fields.js'
import { startsOf, sum, times } from '../../../io/numbers.js'
import { type ByteReader, littleEndian } from '../../../io/reader.js'
import { operandCount } from './cel.js'

const CEL_HEADER_BYTES = 7
const COLOUR_BYTES = 1024
/** The opcode of a picture's palette, with all of its operands. */
const PALETTE_OPCODE_BYTES = 1286
/** The opcode of an embedded cel, with its operands up to the pixels. */
const CEL_OPCODE_BYTES = 15
const IDENTITY = Buffer.from(times(256, index => index))

/** Puts each control byte in front of its operands, until there are `length` bytes. */
function weave(controls: ByteReader, operands: ByteReader, length: number): Buffer {
  const woven = Buffer.allocUnsafe(length + 0x80)
  let at = 0
  while (at < length) {
    const control = controls.u8()
    woven[at] = control
    at += 1 + operands.take(operandCount(control)).copy(woven, at + 1)
  }
  return woven.subarray(0, length)
}

function ofSize(bytes: Buffer, size: number): Buffer {
  if (bytes.length > size) {
    throw damaged(`it is rebuilt to ${bytes.length} bytes, and declares ${size}`)
  }
  return fixed(bytes, size)
}

/** The operands follow the control bytes of all the cels. */
function startOfOperands(parts: Buffer, start: number, lengths: readonly number[]): number {
  const controls = littleEndian(parts, start)
  for (const length of lengths) {
    for (let done = 0; done < length;) done += 1 + operandCount(controls.u8())
  }
  return controls.position
}

export function rebuildView(parts: Buffer, size: number): Buffer {
  const header = littleEndian(parts)
  const controls = littleEndian(parts, header.u16() + 2)
  const loopCount = header.u8()
  const storedCount = header.u8()
  const facts = header.take(6)
  const celCount = header.u16()
  const celCounts = littleEndian(header.take(storedCount))
  const celHeaders = littleEndian(header.take(celCount * CEL_HEADER_BYTES))
  const hasPalette = facts.readUInt16LE(4) !== 0
  // The four bytes before the colours belong to the last cel's header, and the game copies them too.
  const palette = hasPalette
    ? join('PAL', IDENTITY, littleEndian(parts, header.position - 4).take(4 + COLOUR_BYTES))
    : []
  const lengths = controls.list(celCount, () => controls.u16())
  if (sum(lengths) > size) {
    throw damaged(`its cels take more than the ${size} bytes that it declares`)
  }
  const operands = littleEndian(parts, startOfOperands(parts, controls.position, lengths))

  const loops: Buffer[] = []
  let end = 8 + 2 * loopCount
  let lastOffset = 0
  const offsets = times(loopCount, loop => {
    if (loop < 16 && (facts.readUInt16LE() >> loop) & 1) return lastOffset
    const cels = times(celCounts.u8(), () =>
      join(celHeaders.take(CEL_HEADER_BYTES), 0, weave(controls, operands, lengths.shift()!)),
    )
    const starts = startsOf(
      cels.map(cel => cel.length),
      end + 4 + 2 * cels.length,
    )
    if (starts.at(-1)! > size) {
      throw damaged(`its loops take more than the ${size} bytes that it declares`)
    }
    loops.push(join(le16(cels.length, 0, ...starts.slice(0, -1)), cels))
    lastOffset = end
    end = starts.at(-1)!
    return lastOffset
  })
  return ofSize(join(loopCount, 0x80, facts, le16(...offsets), loops, palette), size)
}

export function rebuildPicture(parts: Buffer, size: number): Buffer {
  const reader = littleEndian(parts)
  const wovenBytes = reader.u16()
  const celStart = reader.u16()
  const operandBytes = reader.u16()
  const celHeader = reader.take(CEL_HEADER_BYTES)
  const colours = reader.take(COLOUR_BYTES)
  const before = reader.take(celStart - PALETTE_OPCODE_BYTES)
  const after = reader.take(size - celStart - CEL_OPCODE_BYTES - wovenBytes)
  const operands = littleEndian(reader.take(operandBytes))
  const cel = [
    0xfe,
    1,
    0,
    0,
    0,
    le16(wovenBytes + 8),
    celHeader,
    0,
    weave(reader, operands, wovenBytes),
  ]
  return join(0xfe, 2, IDENTITY, le32(0), colours, before, cel, after)
}
