/** MSG: numbered strings. */
import { type Decoder, decoderFor } from '../../../io/code-pages.js'
import { sum, times } from '../../../io/numbers.js'
import { bigEndian, untilNul } from '../../../io/reader.js'

export interface Messages {
  /** Empty slots are left out. */
  texts: Map<number, Buffer>
  /** How long the file would be by its table. */
  declaredSize: number
}

/** Slots at or past the end of the file are empty: real files have them. */
export function readMessages(bytes: Buffer): Messages {
  const reader = bigEndian(bytes)
  const lengths = reader.list(reader.u16(), () => reader.u16())
  const texts = new Map<number, Buffer>()
  let at = reader.position
  lengths.forEach((length, slot) => {
    const text = untilNul(bytes.subarray(at, at + length))
    at += length
    if (text.length > 0) texts.set(slot, text)
  })
  return { texts, declaredSize: reader.position + sum(lengths) }
}

/** CP437, but for what the games' own fonts draw differently. */
export function gameDecoder(encoding: string | undefined, isFutureWars: boolean): Decoder {
  const decode = decoderFor(encoding, 'cp437')
  if (encoding) return decode
  return bytes =>
    decode(bytes)
      .replaceAll('₧', 'ß')
      .replaceAll('ù', isFutureWars ? 'ê' : 'ù')
}

/** Operation Stealth's refusals: four for each of its six verbs. */
export const REFUSALS = { name: 'ERRMESS.DAT', count: 24, bytesEach: 60 } as const

export function readRefusals(bytes: Buffer): Buffer[] {
  const { count, bytesEach } = REFUSALS
  return times(count, index => untilNul(bytes.subarray(index * bytesEach, (index + 1) * bytesEach)))
}
