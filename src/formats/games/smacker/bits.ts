import { damaged } from '../../../io/errors.js'
import { checkLimit } from '../../../io/limits.js'
import { type ByteSource, slice } from '../../../io/source.js'

/** Room behind the data, so that a whole block can be decoded between two checks of the position. */
const SLACK_BYTES = 1024

/** Bits, from the lowest of each byte. */
export class Bits {
  position = 0
  private readonly view: DataView
  private readonly end: number

  private constructor(
    readonly bytes: Buffer,
    size: number,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
    this.end = size * 8
  }

  static async read(source: ByteSource, offset: number, size: number): Promise<Bits> {
    checkLimit('unpackedBytes', size)
    const bytes = Buffer.allocUnsafe(size + SLACK_BYTES).fill(0, size)
    await slice(source, offset, size).readInto(bytes.subarray(0, size), 0)
    return new Bits(bytes, size)
  }

  /** At least the next 25 bits. */
  peek(): number {
    return this.view.getInt32(this.position >>> 3, true) >> (this.position & 7)
  }

  take(count: number): number {
    const value = this.peek() & ((1 << count) - 1)
    this.position += count
    return value
  }

  check(): void {
    if (this.position > this.end) throw damaged('its bits run out')
  }
}
