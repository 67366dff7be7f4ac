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

/** The bytes of one sample of each channel. */
export function frameBytesOf({ bits, channels = 1 }: Sound): number {
  return (bits * channels) / 8
}

export function bytesPerSecond(sound: Sound): number {
  return sound.rate * frameBytesOf(sound)
}

/** PCM, as both WAV and AVI describe it. */
export function pcmFormat(sound: Sound): Buffer {
  const { rate, bits, channels = 1 } = sound
  return join(le16(1, channels), le32(rate, bytesPerSecond(sound)), le16(frameBytesOf(sound), bits))
}
