import { damaged, type RetroError } from './errors.js'

export function outOfRange(start: number, length: number, size: number): RetroError {
  return damaged(`cut short: bytes ${start} to ${start + length} are needed, of ${size}`)
}

/** A cursor over bytes that refuses to leave them. */
export class ByteReader {
  constructor(
    private readonly bytes: Buffer,
    private readonly isBigEndian: boolean,
    public position: number,
  ) {}

  get remaining(): number {
    return this.bytes.length - this.position
  }

  u8(): number {
    return this.bytes[this.advance(1)]!
  }

  u16(): number {
    const at = this.advance(2)
    return this.isBigEndian ? this.bytes.readUInt16BE(at) : this.bytes.readUInt16LE(at)
  }

  s16(): number {
    return (this.u16() << 16) >> 16
  }

  u32(): number {
    const at = this.advance(4)
    return this.isBigEndian ? this.bytes.readUInt32BE(at) : this.bytes.readUInt32LE(at)
  }

  take(length: number): Buffer {
    return this.bytes.subarray(this.advance(length), this.position)
  }

  /** The bytes up to the next NUL, which is passed. */
  terminated(): Buffer {
    const text = this.take(untilNul(this.bytes.subarray(this.position)).length)
    this.skip(1)
    return text
  }

  skip(length: number): this {
    this.advance(length)
    return this
  }

  /** Reads `count` items. A false count runs out of bytes before it can take much memory. */
  list<T>(count: number, item: (index: number) => T): T[] {
    const items: T[] = []
    while (items.length < count) items.push(item(items.length))
    return items
  }

  private advance(length: number): number {
    const at = this.position
    if (length < 0 || length > this.remaining) throw outOfRange(at, length, this.bytes.length)
    this.position += length
    return at
  }
}

export function littleEndian(bytes: Buffer, position = 0): ByteReader {
  return new ByteReader(bytes, false, position)
}

export function bigEndian(bytes: Buffer, position = 0): ByteReader {
  return new ByteReader(bytes, true, position)
}

export function untilNul(bytes: Buffer): Buffer {
  const end = bytes.indexOf(0)
  return end < 0 ? bytes : bytes.subarray(0, end)
}

export function holdsText(bytes: Buffer, text: string, at = 0): boolean {
  return bytes.toString('latin1', at, at + text.length) === text
}
