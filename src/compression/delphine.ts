import { damaged } from '../io/errors.js'

const TRAILER_BYTES = 12

/** Reads words from the end of a stream towards its start, and their bits from the lowest. */
class BackwardBits {
  /** The XOR of the check word and every word read so far. */
  checksum: number
  private position: number
  private word: number
  private bitsLeft: number

  constructor(private readonly packed: Buffer) {
    this.position = packed.length - TRAILER_BYTES
    this.word = packed.readInt32BE(this.position)
    // The highest set bit of the first word only marks where its bits end.
    this.bitsLeft = Math.max(0, 31 - Math.clz32(this.word))
    this.checksum = packed.readInt32BE(this.position + 4) ^ this.word
  }

  /** The first bit read is the most significant. */
  read(count: number): number {
    let value = 0
    for (; count > 0; count--) {
      if (this.bitsLeft === 0) this.nextWord()
      value = (value << 1) | (this.word & 1)
      this.word >>= 1
      this.bitsLeft--
    }
    return value
  }

  private nextWord(): void {
    this.position -= 4
    if (this.position < 0) throw damaged('the Delphine stream is cut short: it runs out of bits')
    this.word = this.packed.readInt32BE(this.position)
    this.checksum ^= this.word
    this.bitsLeft = 32
  }
}

/** A run of `length` bytes: literals, or a copy whose distance takes `distanceBits`. */
function readCommand(bits: BackwardBits): { length: number; distanceBits: number } {
  if (bits.read(1) === 0) {
    return bits.read(1)
      ? { length: 2, distanceBits: 8 }
      : { length: bits.read(3) + 1, distanceBits: 0 }
  }
  const kind = bits.read(2)
  if (kind === 3) return { length: bits.read(8) + 9, distanceBits: 0 }
  if (kind === 2) return { length: bits.read(8) + 1, distanceBits: 12 }
  return { length: kind + 3, distanceBits: kind + 9 }
}

/** Delphine's ByteKiller. A stream shorter than `size` is padded with zeros, as the games do. */
export function unpackDelphine(packed: Buffer, size: number): Buffer {
  if (packed.length < TRAILER_BYTES || packed.length % 4 !== 0) {
    throw damaged(
      `the Delphine stream is cut short: ${packed.length} bytes are not its whole words`,
    )
  }
  const streamSize = packed.readUInt32BE(packed.length - 4)
  if (streamSize > size) {
    throw damaged(`the Delphine stream holds ${streamSize} bytes, more than the ${size} declared`)
  }
  const output = Buffer.alloc(size)
  const bits = new BackwardBits(packed)
  for (let at = streamSize - 1; at >= 0;) {
    const { length, distanceBits } = readCommand(bits)
    const end = at - length
    if (end < -1) throw damaged('the Delphine stream has a run longer than the space left')
    if (distanceBits === 0) {
      while (at > end) output[at--] = bits.read(8)
      continue
    }
    const distance = bits.read(distanceBits)
    if (distance === 0 || at + distance >= streamSize) {
      throw damaged('the Delphine stream copies bytes that it has not written')
    }
    for (; at > end; at--) output[at] = output[at + distance]!
  }
  if (bits.checksum !== 0) throw damaged('the Delphine stream fails its checksum')
  return output
}
