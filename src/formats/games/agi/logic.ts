/** A logic resource: code, and then its messages. */
import { type ByteReader, littleEndian, untilNul } from '../../../io/reader.js'
import { AGDS_KEY, crypt, NO_KEY, SIERRA_KEY } from './cipher.js'

export interface Logic {
  code: Buffer
  /** Decrypted, by their numbers. */
  messages: Map<number, Buffer>
  key: string
}

export function codeIn(reader: ByteReader): Buffer {
  return reader.take(reader.u16())
}

/** `likelyKey` stands unless another puts more NULs where messages end. */
export function readLogic(bytes: Buffer, likelyKey: string): Logic {
  const reader = littleEndian(bytes)
  const code = codeIn(reader)
  const count = reader.remaining > 0 ? reader.u8() : 0
  if (count === 0) return { code, messages: new Map(), key: likelyKey }

  // The section's size and offsets count from the size field.
  const tableBytes = 2 + 2 * count
  const [end = 0, ...starts] = reader.list(1 + count, () => reader.u16() - tableBytes)
  const stored = reader.take(reader.remaining)
  const lastBytes = [...starts, end].map(start => start - 1).filter(at => at >= 0)
  const nulsWith = (key: string): number =>
    lastBytes.filter(at => stored[at] === key.charCodeAt(at % key.length)).length
  const key = [SIERRA_KEY, AGDS_KEY, NO_KEY].reduce(
    (best, next) => (nulsWith(next) > nulsWith(best) ? next : best),
    likelyKey,
  )

  const text = crypt(stored, key)
  const messages = new Map<number, Buffer>()
  starts.forEach((start, index) => {
    if (start >= 0 && start < text.length) messages.set(index + 1, untilNul(text.subarray(start)))
  })
  return { code, messages, key }
}
