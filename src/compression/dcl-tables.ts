/** Look-up tables that turn the next bits of a DCL stream into what they mean. */
import {
  type Code,
  DISTANCE_CODES,
  LENGTH_BASES,
  LENGTH_CODES,
  LENGTH_EXTRA_BITS,
  LITERAL_CODES,
} from './dcl-codes.js'

/**
 * A token is the start of a literal or of a copy, packed into one number:
 * bits 0-4 its size in the stream, 5-7 how many plain bits end the distance (0 for a literal),
 * 8 whether a distance follows, 9-16 the literal, and from 17 on the bytes that it gives.
 */
const HAS_DISTANCE = 0x100
export const QUICK_BITS = 11
export const LONGEST_TOKEN_BITS = 16

function fill(table: Int32Array, { bits, length }: Code, entry: number): void {
  if (1 << length > table.length) return
  for (let at = bits; at < table.length; at += 1 << length) table[at] = entry | length
}

/** Tokens longer than `width` bits are left as 0. */
function tokenTable(width: number, codedLiterals: boolean, windowBits: number): Int32Array {
  const table = new Int32Array(1 << width)
  LITERAL_CODES.forEach((coded, byte) => {
    const { bits, length } = codedLiterals ? coded : { bits: byte, length: 8 }
    fill(table, { bits: bits << 1, length: length + 1 }, (1 << 17) | (byte << 9))
  })
  LENGTH_CODES.forEach(({ bits, length }, symbol) => {
    const extraBits = LENGTH_EXTRA_BITS[symbol]!
    for (let extra = 0; extra < 1 << extraBits; extra++) {
      const count = LENGTH_BASES[symbol]! + extra
      const code = {
        bits: 1 | (bits << 1) | (extra << (length + 1)),
        length: 1 + length + extraBits,
      }
      fill(table, code, (count << 17) | HAS_DISTANCE | ((count === 2 ? 2 : windowBits) << 5))
    }
  })
  return table
}

export interface TokenTables {
  /** Small enough for the processor's fastest cache. */
  quick: Int32Array
  complete: Int32Array
}

const made: TokenTables[] = []

export function tokenTables(codedLiterals: boolean, windowBits: number): TokenTables {
  const key = windowBits * 2 + Number(codedLiterals)
  made[key] ??= {
    quick: tokenTable(QUICK_BITS, codedLiterals, windowBits),
    complete: tokenTable(LONGEST_TOKEN_BITS, codedLiterals, windowBits),
  }
  return made[key]
}

/** By `HAS_DISTANCE` and the next 8 bits: `high part << 4 | size in the stream`, or 0 for a literal. */
export const DISTANCES = new Int32Array(2 * HAS_DISTANCE)
DISTANCE_CODES.forEach((code, high) => fill(DISTANCES.subarray(HAS_DISTANCE), code, high << 4))
