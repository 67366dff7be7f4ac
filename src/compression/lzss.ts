import { damaged } from '../io/errors.js'

export const LZSS_RING_SIZE = 4096
export const LZSS_RING_START = 0xfee
const RING_FILL = 0x20

/** Okumura's LZSS, whose references are positions in a ring that starts out full of spaces. */
export function unpackLzss(packed: Buffer, size: number): Buffer {
  const output = Buffer.alloc(size)
  let position = 0
  let written = 0
  let flags = 1
  const next = (): number => {
    const byte = packed[position++]
    if (byte === undefined) {
      throw damaged(`the LZSS stream is cut short after ${written} of ${size} bytes`)
    }
    return byte
  }
  for (; written < size; flags >>= 1) {
    if (flags === 1) flags = 0x100 | next()
    if (flags & 1) {
      const literal = next()
      output[written++] = literal
      continue
    }
    const low = next()
    const high = next()
    const ringPosition = low | ((high >> 4) << 8)
    const distance =
      (written + LZSS_RING_START - ringPosition) & (LZSS_RING_SIZE - 1) || LZSS_RING_SIZE
    for (const end = Math.min(size, written + (high & 15) + 3); written < end; written++) {
      output[written] = written < distance ? RING_FILL : output[written - distance]!
    }
  }
  return output
}
