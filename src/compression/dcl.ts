import { damaged } from '../io/errors.js'
import { checkLimit, limits } from '../io/limits.js'
import { END_LENGTH } from './dcl-codes.js'
import {
  DISTANCES,
  LONGEST_TOKEN_BITS,
  QUICK_BITS,
  type TokenTables,
  tokenTables,
} from './dcl-tables.js'

// The compiler folds a module's own constants into the loop, but not imported ones.
const HIGH_PARTS = DISTANCES
const QUICK_MASK = (1 << QUICK_BITS) - 1
const COMPLETE_MASK = (1 << LONGEST_TOKEN_BITS) - 1

// A copy from under four bytes back overlaps its own first word. By distance, up to 4, these are
// the bytes of that word that exist, the factor that repeats them, and how much further back the
// same pattern lies a whole word away.
const EXISTING = Int32Array.of(0, 0xff, 0xffff, 0xffffff, -1)
const REPEAT = Int32Array.of(0, 0x01010101, 0x00010001, 0x01000001, 1)
const WIDENING = Int32Array.of(0, 3, 2, 3, 0)

/** Room behind both buffers, so that the inner loop moves whole words and checks no bounds. */
const INPUT_SLACK = 8
const OUTPUT_SLACK = END_LENGTH + 8

const viewOf = (bytes: Buffer): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length)

/** What the slack holds does not matter, so any bytes that lie behind will do. */
function viewWithSlack(bytes: Buffer): DataView {
  const length = bytes.length + INPUT_SLACK
  if (bytes.byteOffset + length > bytes.buffer.byteLength) {
    return viewOf(Buffer.concat([bytes], length))
  }
  return new DataView(bytes.buffer, bytes.byteOffset, length)
}

class Exploder {
  written = 0
  hasEnded = false
  private bitPosition = 16
  private readonly bitCount: number
  private readonly input: DataView
  private readonly tokens: TokenTables

  constructor(packed: Buffer) {
    const [mode, windowBits] = packed
    if (mode === undefined || windowBits === undefined) {
      throw damaged('the DCL stream has no header')
    }
    if (mode > 1) throw damaged(`the DCL stream has an unknown literal mode ${mode}`)
    if (windowBits < 4 || windowBits > 6) {
      throw damaged(`the DCL stream has an unknown window size ${windowBits}`)
    }
    this.tokens = tokenTables(mode === 1, windowBits)
    this.bitCount = packed.length * 8
    this.input = viewWithSlack(packed)
  }

  /** Only adds up the lengths. Whether the copies make sense is seen when it is unpacked. */
  measure(): number {
    const { input, bitCount } = this
    const { quick, complete } = this.tokens
    for (let length = 0, bitPosition = this.bitPosition; bitPosition < bitCount;) {
      const bits = input.getInt32(bitPosition >> 3, true) >> (bitPosition & 7)
      const token = quick[bits & QUICK_MASK]! || complete[bits & COMPLETE_MASK]!
      if (token >> 17 === END_LENGTH) return length
      length += token >> 17
      bitPosition += token & 31
      // A literal has no distance.
      if (!(token & 0x100)) continue
      const high =
        HIGH_PARTS[0x100 | ((input.getInt32(bitPosition >> 3, true) >> (bitPosition & 7)) & 0xff)]!
      bitPosition += (high & 15) + ((token >> 5) & 7)
    }
    throw damaged('the DCL stream is cut short: it has no end code')
  }

  /**
   * Goes on until the end code, or until more than `wanted` bytes are out. A literal is taken for
   * a copy of nothing with its byte laid over: telling the two apart would be a branch that the
   * processor cannot predict.
   */
  run(output: DataView, wanted: number): void {
    const { input, bitCount } = this
    const { quick, complete } = this.tokens
    let bitPosition = this.bitPosition | 0
    let written = this.written | 0
    while (written <= wanted && bitPosition < bitCount) {
      let bits = input.getInt32(bitPosition >> 3, true) >> (bitPosition & 7)
      let token = quick[bits & QUICK_MASK]!
      if (token !== 0) {
        bitPosition = (bitPosition + (token & 31)) | 0
        bits >>= token & 31
      } else {
        token = complete[bits & COMPLETE_MASK]!
        bitPosition = (bitPosition + (token & 31)) | 0
        if (token >> 17 === END_LENGTH) {
          this.hasEnded = true
          break
        }
        bits = input.getInt32(bitPosition >> 3, true) >> (bitPosition & 7)
      }

      const high = HIGH_PARTS[(token & 0x100) | (bits & 0xff)]!
      const lowBits = (token >> 5) & 7
      const low = (bits >> (high & 15)) & ((1 << lowBits) - 1)
      const distance = (((high >> 4) << lowBits) + low + ((token >> 8) & 1)) | 0
      bitPosition = (bitPosition + (high & 15) + lowBits) | 0
      if (distance > written) {
        if (bitPosition > bitCount) break
        throw damaged(`the DCL stream copies from before its start, at output byte ${written}`)
      }

      const beyondWord = (distance - 4) | 0
      const near = (4 + (beyondWord & (beyondWord >> 31))) | 0
      const source = output.getInt32((written - distance) | 0, true) & EXISTING[near]!
      output.setInt32(written, Math.imul(source, REPEAT[near]!) | ((token >> 9) & 0xff), true)
      const reach = (distance + WIDENING[near]!) | 0
      const end = (written + (token >> 17)) | 0
      let at = (written + 4) | 0
      do {
        output.setInt32(at, output.getInt32((at - reach) | 0, true), true)
        at = (at + 4) | 0
      } while (at < end)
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
    const capacity = Math.min(output.length * 2, limits.unpackedBytes.max)
    output = Buffer.concat([output], capacity + OUTPUT_SLACK)
  }
}

export function explodedSize(packed: Buffer): number {
  return new Exploder(packed).measure()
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
