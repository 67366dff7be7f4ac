import { damaged } from '../io/errors.js'

export const LZW_RESET = 256
export const LZW_END = 257
export const LZW_FIRST_CODE = 258

export interface LzwDialect {
  /** Codes grow from 9 bits to this many. */
  widest: number
  /** Codes are packed highest bit first, and grow one code sooner. Sierra calls this LZW1. */
  isHighFirst?: boolean
}

export const LZW_11 = { widest: 11 }
export const LZW_12 = { widest: 12 }
export const LZW1 = { widest: 12, isHighFirst: true }

/** How many bits a code has while `next` is the first undefined one. */
export function lzwWidth(next: number, { widest, isHighFirst }: LzwDialect): number {
  return Math.min(32 - Math.clz32(isHighFirst ? next + 1 : next), widest)
}

/** Gives `size` bytes. With `mayEndEarly`, the end code may come sooner, and it gives those before it. */
export function unpackLzw(
  packed: Buffer,
  size: number,
  dialect: LzwDialect = LZW_11,
  mayEndEarly = false,
): Buffer {
  const { widest, isHighFirst } = dialect
  const tableSize = 1 << widest
  const output = Buffer.alloc(size)
  // Every string of the table has been written before, so it is a range of the output.
  const starts = new Int32Array(tableSize)
  const lengths = new Int32Array(tableSize)
  let next = LZW_FIRST_CODE
  let previousLength = 0

  for (let written = 0, bitPosition = 0; written < size;) {
    const width = lzwWidth(next, dialect)
    if (bitPosition + width > packed.length * 8) {
      throw damaged(`the LZW stream is cut short after ${written} of ${size} bytes`)
    }
    const at = bitPosition >> 3
    const third = packed[at + 2] ?? 0
    const bits = isHighFirst
      ? ((packed[at]! << 16) | (packed[at + 1]! << 8) | third) >> (24 - width - (bitPosition & 7))
      : (packed[at]! | (packed[at + 1]! << 8) | (third << 16)) >> (bitPosition & 7)
    const code = bits & ((1 << width) - 1)
    bitPosition += width

    if (code === LZW_END && mayEndEarly) return output.subarray(0, written)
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
