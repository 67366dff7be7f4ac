/** Packs bits into bytes, lowest first unless told otherwise. */
export class BitWriter {
  private bytes = Buffer.alloc(1024)
  private position = 0

  constructor(private readonly isHighFirst = false) {}

  /** At most 16 bits at a time. */
  put(value: number, count: number): void {
    const at = this.position >>> 3
    const used = this.position & 7
    const bits = value & ((1 << count) - 1)
    if (at + 4 > this.bytes.length) this.bytes = Buffer.concat([this.bytes], this.bytes.length * 2)
    if (this.isHighFirst) {
      this.bytes.writeInt32BE((this.bytes[at]! << 24) | (bits << (32 - used - count)), at)
    } else this.bytes.writeInt32LE(this.bytes[at]! | (bits << used), at)
    this.position += count
  }

  finish(): Buffer {
    return this.bytes.subarray(0, Math.ceil(this.position / 8))
  }
}
