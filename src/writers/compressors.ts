/** The counterparts of src/compression. They aim to be correct, not to pack well. */
import {
  type Code,
  DISTANCE_CODES,
  END_LENGTH,
  LENGTH_BASES,
  LENGTH_CODES,
  LENGTH_EXTRA_BITS,
  LITERAL_CODES,
} from '../compression/dcl-codes.js'
import { LZSS_RING_SIZE, LZSS_RING_START } from '../compression/lzss.js'
import {
  LZW_11,
  LZW_END,
  LZW_FIRST_CODE,
  LZW_RESET,
  type LzwDialect,
  lzwWidth,
} from '../compression/lzw.js'
import { takesNibble } from '../compression/nibbles.js'
import { be32, join } from '../io/fields.js'
import { times } from '../io/numbers.js'
import { BitWriter } from './bits.js'
import { eachMatch } from './matches.js'

const LENGTH_SYMBOLS = times(END_LENGTH + 1, length =>
  LENGTH_BASES.findIndex(
    (base, symbol) => length >= base && length < base + (1 << LENGTH_EXTRA_BITS[symbol]!),
  ),
)

export function implode(bytes: Uint8Array, { codedLiterals = false, windowBits = 6 } = {}): Buffer {
  const out = new BitWriter()
  const putCode = ({ bits, length }: Code): void => out.put(bits, length)
  const putLength = (length: number): void => {
    const symbol = LENGTH_SYMBOLS[length]!
    out.put(1, 1)
    putCode(LENGTH_CODES[symbol]!)
    out.put(length - LENGTH_BASES[symbol]!, LENGTH_EXTRA_BITS[symbol]!)
  }
  out.put(Number(codedLiterals) | (windowBits << 8), 16)
  eachMatch(
    bytes,
    { window: 64 << windowBits, shortest: 2, longest: END_LENGTH - 1, pairWindow: 256 },
    (at, length, distance) => {
      if (distance === 0) {
        out.put(0, 1)
        return codedLiterals ? putCode(LITERAL_CODES[bytes[at]!]!) : out.put(bytes[at]!, 8)
      }
      const lowBits = length === 2 ? 2 : windowBits
      putLength(length)
      putCode(DISTANCE_CODES[(distance - 1) >> lowBits]!)
      out.put(distance - 1, lowBits)
    },
  )
  putLength(END_LENGTH)
  return out.finish()
}

export function packLzw(bytes: Uint8Array, dialect: LzwDialect = LZW_11): Buffer {
  const { widest, isHighFirst } = dialect
  const out = new BitWriter(isHighFirst)
  const table = new Map<number, number>()
  // The reader defines each entry one code later than the writer does.
  let readerNext = LZW_FIRST_CODE
  const put = (code: number): void => out.put(code, lzwWidth(readerNext, dialect))
  if (!isHighFirst) put(LZW_RESET)
  for (let at = 0; at < bytes.length;) {
    let code = bytes[at++]!
    for (; at < bytes.length; at++) {
      const longer = table.get((code << 8) | bytes[at]!)
      if (!longer) break
      code = longer
    }
    put(code)
    readerNext = LZW_FIRST_CODE + table.size
    if (readerNext < 1 << widest) table.set((code << 8) | (bytes[at] ?? 0), readerNext)
    else {
      put(LZW_RESET)
      table.clear()
      readerNext = LZW_FIRST_CODE
    }
  }
  put(LZW_END)
  return out.finish()
}

/** The commonest byte takes one bit and is the end byte. Every other takes the escape. */
export function packHuffman(bytes: Uint8Array): Buffer {
  const counts = new Uint32Array(256)
  for (const byte of bytes) counts[byte]!++
  const common = counts.indexOf(Math.max(...counts))
  const out = new BitWriter(true)
  for (const byte of bytes) out.put(byte === common ? 0 : 0x100 | byte, byte === common ? 1 : 9)
  out.put(0x100 | common, 9)
  return Buffer.concat([Buffer.of(2, common, 0, 0x10, common, 0), out.finish()])
}

export function packNibbles(picture: Uint8Array): Buffer {
  const nibbles = [...picture].flatMap((byte, at) =>
    takesNibble(picture[at - 1] ?? 0) ? [byte] : [byte >> 4, byte & 15],
  )
  return Buffer.from(
    times(
      Math.ceil(nibbles.length / 2),
      at => (nibbles[2 * at]! << 4) | (nibbles[2 * at + 1] ?? 0),
    ),
  )
}

export function packDelphine(bytes: Uint8Array): Buffer {
  const bits: number[] = []
  const put = (value: number, count: number): void => {
    for (let bit = count - 1; bit >= 0; bit--) bits.push((value >> bit) & 1)
  }
  let literals: number[] = []
  const putLiterals = (): void => {
    if (literals.length > 8) put((0b111 << 8) | (literals.length - 9), 11)
    else if (literals.length > 0) put(literals.length - 1, 5)
    for (const byte of literals) put(byte, 8)
    literals = []
  }
  const backwards = Uint8Array.from(bytes).reverse()
  eachMatch(
    backwards,
    { window: 4095, shortest: 2, longest: 256, pairWindow: 255 },
    (at, length, distance) => {
      if (distance > 0 || literals.length === 264) putLiterals()
      if (distance === 0) literals.push(backwards[at]!)
      else if (length === 2) put((0b01 << 8) | distance, 10)
      else if (length === 3 && distance < 512) put((0b100 << 9) | distance, 12)
      else if (length === 4 && distance < 1024) put((0b101 << 10) | distance, 13)
      else put((0b110 << 20) | ((length - 1) << 12) | distance, 23)
    },
  )
  putLiterals()

  const wordOf = (wordBits: number[]): number =>
    wordBits.reduce((word, bit, place) => word | (bit << place), 0)
  const odd = bits.length % 32
  const words = [wordOf([...bits.slice(0, odd), 1])]
  for (let at = odd; at < bits.length; at += 32) words.push(wordOf(bits.slice(at, at + 32)))
  const check = words.reduce((all, word) => all ^ word)
  return join(
    words.reverse().map(word => be32(word)),
    be32(check, bytes.length),
  )
}

export function packLzss(bytes: Uint8Array): Buffer {
  const out: number[] = []
  let flagsAt = 0
  let items = 0
  eachMatch(
    bytes,
    { window: LZSS_RING_SIZE - 18, shortest: 3, longest: 18 },
    (at, length, distance) => {
      const place = items % 8
      items++
      if (place === 0) {
        flagsAt = out.length
        out.push(0)
      }
      if (distance === 0) {
        out[flagsAt]! |= 1 << place
        out.push(bytes[at]!)
      } else {
        const position = (LZSS_RING_START + at - distance) % LZSS_RING_SIZE
        out.push(position & 0xff, ((position >> 8) << 4) | (length - 3))
      }
    },
  )
  return Buffer.from(out)
}
