import { damaged } from '../io/errors.js'

export const LZW_RESET = 256
export const LZW_END = 257
export const LZW_FIRST_CODE = 258
const AGI_WIDEST = 11

/** How many bits a code has while `next` is the first undefined one. */
export function lzwWidth(next: number, widest: number): number {
  return Math.min(32 - Math.clz32(next), widest)
}

/** Codes of 9 to `widest` bits, lowest bit first: 11 for AGI version 3, and 12 for King's Bounty. */
export function unpackLzw(packed: Buffer, size: number, widest = AGI_WIDEST): Buffer {
  const tableSize = 1 << widest
  const output = Buffer.alloc(size)
  // Every string of the table has been written before, so it is a range of the output.
  const starts = new Int32Array(tableSize)
  const lengths = new Int32Array(tableSize)
  let next = LZW_FIRST_CODE
  let previousLength = 0

  for (let written = 0, bitPosition = 0; written < size;) {
    const width = lzwWidth(next, widest)
    if (bitPosition + width > packed.length * 8) {
      throw damaged(`the LZW stream is cut short after ${written} of ${size} bytes`)
    }
    const at = bitPosition >> 3
    const word = packed[at]! | (packed[at + 1]! << 8) | ((packed[at + 2] ?? 0) << 16)
    const code = (word >> (bitPosition & 7)) & ((1 << width) - 1)
    bitPosition += width

    if (code === LZW_END) throw damaged(`the LZW stream ends after ${written} of ${size} bytes`)
    if (code === LZW_RESET) {
      next = LZW_FIRST_CODE
      previousLength = 0
      continue
    }
    if (previousLength > 0 && next < tableSize) {
      starts[next] = written - previousLength
      lengths[next++] = previousLength + 1
    }
    if (code >= next) throw damaged(`the LZW stream uses the undefined code ${code}`)

    if (code < LZW_RESET) {
      output[written++] = code
      previousLength = 1
    } else {
      previousLength = lengths[code]!
      const end = Math.min(size, written + previousLength)
      for (let from = starts[code]!; written < end;) output[written++] = output[from++]!
    }
  }
  return output
}
