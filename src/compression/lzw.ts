import { damaged } from '../io/errors.js'

export const LZW_RESET = 256
export const LZW_END = 257
export const LZW_FIRST_CODE = 258
export const LZW_TABLE_SIZE = 2048

/** How many bits a code has while `next` is the first undefined one. */
export function lzwWidth(next: number): number {
  return next < 512 ? 9 : next < 1024 ? 10 : 11
}

/** The LZW of AGI version 3: codes of 9 to 11 bits, lowest bit first. */
export function unpackLzw(packed: Buffer, size: number): Buffer {
  const output = Buffer.alloc(size)
  // Every string of the table has been written before, so it is a range of the output.
  const starts = new Int32Array(LZW_TABLE_SIZE)
  const lengths = new Int32Array(LZW_TABLE_SIZE)
  let next = LZW_FIRST_CODE
  let previousLength = 0

  for (let written = 0, bitPosition = 0; written < size;) {
    const width = lzwWidth(next)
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
    if (previousLength > 0 && next < LZW_TABLE_SIZE) {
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
