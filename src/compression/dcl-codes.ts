/** The fixed Huffman codes of PKWARE's Data Compression Library. */

export interface Code {
  /** In stream order: the first bit read is bit 0. */
  bits: number
  length: number
}

/** Canonical codes for the given lengths, inverted as DCL stores them. */
function codesOf(lengths: readonly number[]): Code[] {
  const codes = new Array<Code>(lengths.length)
  for (let length = 1, next = 0; length <= 13; length++, next <<= 1) {
    lengths.forEach((wanted, symbol) => {
      if (wanted !== length) return
      let bits = 0
      for (let bit = 0; bit < length; bit++) bits = (bits << 1) | ((~next >> bit) & 1)
      codes[symbol] = { bits, length }
      next++
    })
  }
  return codes
}

const digits = (text: string): number[] => [...text].map(digit => parseInt(digit, 16))

export const END_LENGTH = 519
export const LENGTH_BASES = [3, 2, 4, 5, 6, 7, 8, 9, 10, 12, 16, 24, 40, 72, 136, 264]
export const LENGTH_EXTRA_BITS = digits('0000000012345678')
export const LENGTH_CODES = codesOf(digits('2333444555566677'))

export const DISTANCE_CODES = codesOf(
  digits('2445555' + '6'.repeat(15) + '7'.repeat(26) + '8'.repeat(16)),
)

export const LITERAL_CODES = codesOf(
  digits(
    'BCCCCCCCC87CC7CCCCCCCCCCCCDCCCCC4A8CACA87789767876777787788CB79B' +
      'C676657886B967667B66679899B8B9C8C566656665B756556A55558788ABBCCC' +
      'D'.repeat(48) +
      'C'.repeat(48) +
      'DCDDDCDDDCDDDDCDDDCCCDDDDDDDDDDD',
  ),
)
