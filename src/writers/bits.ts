/** Packs bits into bytes, lowest first. */
export class BitWriter {
  private bytes = Buffer.alloc(1024)
  private position = 0

  /** At most 16 bits at a time. */
  put(value: number, count: number): void {
    const at = this.position >>> 3
    if (at + 4 > this.bytes.length) this.bytes = Buffer.concat([this.bytes], this.bytes.length * 2)
    this.bytes.writeInt32LE(
      this.bytes[at]! | ((value & ((1 << count) - 1)) << (this.position & 7)),
      at,
    )
    this.position += count
  }

  finish(): Buffer {
    return this.bytes.subarray(0, Math.ceil(this.position / 8))
  }
}
