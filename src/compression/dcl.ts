import { damaged } from '../io/errors.js'
import { checkLimit, limits } from '../io/limits.js'
import {
  type Code,
  DISTANCE_CODES,
  END_LENGTH,
  LENGTH_BASES,
  LENGTH_CODES,
  LENGTH_EXTRA_BITS,
  LITERAL_CODES,
} from './dcl-codes.js'

/** Maps the next `width` bits of a stream to `value << 4 | code length`. */
function lookupTable(
  codes: readonly Code[],
  width: number,
  valueOf = (symbol: number): number => symbol,
): Int32Array {
  const table = new Int32Array(1 << width)
  codes.forEach(({ bits, length }, symbol) => {
    const entry = (valueOf(symbol) << 4) | length
    for (let at = bits; at < table.length; at += 1 << length) table[at] = entry
  })
  return table
}

const LITERALS = lookupTable(LITERAL_CODES, 13)
const DISTANCES = lookupTable(DISTANCE_CODES, 8)
const LENGTHS = lookupTable(
  LENGTH_CODES,
  7,
  symbol => (LENGTH_BASES[symbol]! << 4) | LENGTH_EXTRA_BITS[symbol]!,
)

/** Room behind both buffers, so that the inner loop moves whole words and checks no bounds. */
const INPUT_SLACK = 8
const OUTPUT_SLACK = END_LENGTH + 8

const viewOf = (bytes: Buffer): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length)

class Exploder {
  written = 0
  hasEnded = false
  private bitPosition = 16
  private readonly bitCount: number
  private readonly input: DataView
  private readonly codedLiterals: boolean
  private readonly windowBits: number

  constructor(packed: Buffer) {
    const [mode, windowBits] = packed
    if (mode === undefined || windowBits === undefined)
      throw damaged('the DCL stream has no header')
    if (mode > 1) throw damaged(`the DCL stream has an unknown literal mode ${mode}`)
    if (windowBits < 4 || windowBits > 6)
      throw damaged(`the DCL stream has an unknown window size ${windowBits}`)
    this.codedLiterals = mode === 1
    this.windowBits = windowBits
    this.bitCount = packed.length * 8
    this.input = viewOf(Buffer.concat([packed], packed.length + INPUT_SLACK))
  }

  /** Goes on until the end code, or until more than `wanted` bytes are out. */
  run(output: DataView, wanted: number): void {
    const { input, bitCount, codedLiterals, windowBits } = this
    let { bitPosition, written } = this
    while (written <= wanted && bitPosition < bitCount) {
      let bits = input.getInt32(bitPosition >>> 3, true) >> (bitPosition & 7)
      if ((bits & 1) === 0) {
        if (codedLiterals) {
          const literal = LITERALS[(bits >> 1) & 0x1fff]!
          output.setUint8(written++, literal >> 4)
          bitPosition += 1 + (literal & 15)
        } else {
          output.setUint8(written++, bits >> 1)
          bitPosition += 9
        }
        continue
      }

      const code = LENGTHS[(bits >> 1) & 0x7f]!
      const codeBits = 1 + (code & 15)
      const extraBits = (code >> 4) & 15
      const length = (code >> 8) + ((bits >> codeBits) & ((1 << extraBits) - 1))
      bitPosition += codeBits + extraBits
      if (length === END_LENGTH) {
        this.hasEnded = true
        break
      }

      bits = input.getInt32(bitPosition >>> 3, true) >> (bitPosition & 7)
      const high = DISTANCES[bits & 0xff]!
      const lowBits = length === 2 ? 2 : windowBits
      const distance = ((high >> 4) << lowBits) + ((bits >> (high & 15)) & ((1 << lowBits) - 1)) + 1
      bitPosition += (high & 15) + lowBits
      if (distance > written) {
        if (bitPosition > bitCount) break
        throw damaged(`the DCL stream copies from before its start, at output byte ${written}`)
      }

      const end = written + length
      if (distance >= 4) {
        for (; written < end; written += 4) {
          output.setInt32(written, output.getInt32(written - distance, true), true)
        }
      } else {
        for (; written < end; written++)
          output.setUint8(written, output.getUint8(written - distance))
      }
      written = end
    }
    if (bitPosition > bitCount || (!this.hasEnded && written <= wanted)) {
      throw damaged('the DCL stream is cut short: it has no end code')
    }
    this.bitPosition = bitPosition
    this.written = written
  }
}

/** Unpacks to the end code. `expectedSize` may be wrong: it only sizes the first buffer. */
export function explode(packed: Buffer, expectedSize: number): Buffer {
  const exploder = new Exploder(packed)
  let output = Buffer.allocUnsafe(expectedSize + OUTPUT_SLACK)
  for (;;) {
    exploder.run(viewOf(output), output.length - OUTPUT_SLACK)
    if (exploder.hasEnded) return output.subarray(0, exploder.written)
    checkLimit('unpackedBytes', exploder.written)
    const room = Math.min(output.length * 2, limits.unpackedBytes.most)
    output = Buffer.concat([output], room + OUTPUT_SLACK)
  }
}

/** Up to `length` first bytes. `packed` may be cut to `packedSizeOfStart(length)`. */
export function explodeStart(packed: Buffer, length: number): Buffer {
  const exploder = new Exploder(packed)
  const output = Buffer.allocUnsafe(length + OUTPUT_SLACK)
  exploder.run(viewOf(output), length - 1)
  return output.subarray(0, Math.min(length, exploder.written))
}

/** No byte takes more than 14 bits. */
export function packedSizeOfStart(length: number): number {
  return 2 * length + 8
}
