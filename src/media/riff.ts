import { type Field, join, le16, le32 } from '../io/fields.js'
import type { Sound } from './values.js'

export const CHUNK_HEADER_BYTES = 8

export function chunkHeader(id: string, size: number): Buffer {
  return join(id, le32(size))
}

/** What follows `size` bytes of data, so that the next chunk starts on an even byte. */
export function padding(size: number): Buffer {
  return Buffer.alloc(size & 1)
}

export function chunk(id: string, ...fields: Field[]): Buffer {
  const data = join(fields)
  return join(chunkHeader(id, data.length), data, padding(data.length))
}

export function bytesPerSecond({ rate, bits }: Sound): number {
  return (rate * bits) / 8
}

/** Mono PCM, as both WAV and AVI describe it. */
export function pcmFormat(sound: Sound): Buffer {
  return join(le16(1, 1), le32(sound.rate, bytesPerSecond(sound)), le16(sound.bits / 8, sound.bits))
}
