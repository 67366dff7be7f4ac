/** Layouts that games from the Amiga and the Atari ST share. */
import type { ByteSource } from '../../io/source.js'
import type { Sound } from '../../media/values.js'

/** Ors one bit plane's bits, leftmost first, into `count` pixels. */
export function addPlane(
  pixels: Uint8Array,
  start: number,
  count: number,
  plane: number,
  data: Buffer,
  from: number,
): void {
  for (let x = 0; x < count; x++) {
    pixels[start + x]! |= ((data[from + (x >> 3)]! >> (7 - (x & 7))) & 1) << plane
  }
}

export function signedBytesSound(rate: number, signed: ByteSource): Sound {
  const samples: ByteSource = {
    size: signed.size,
    async readInto(target, offset) {
      await signed.readInto(target, offset)
      for (let at = 0; at < target.length; at++) target[at]! ^= 0x80
    },
  }
  return { kind: 'sound', rate, bits: 8, samples }
}
