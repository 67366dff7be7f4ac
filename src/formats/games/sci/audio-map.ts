/** The maps that index the volumes of speech and effects. The FF bytes at a map's end tell its layout. */
import { decimal } from '../../../io/numbers.js'
import { type ByteReader, holdsText, littleEndian } from '../../../io/reader.js'
import { Type } from './types.js'

export const EFFECTS_MAP = 65_535
const LAST_NUMBER = 0xffff
const Sequence = { last: 0xff, number: 0x3f, hasSync: 0x80, hasSecondSync: 0x40 } as const

export interface AudioEntry {
  /** A number, or the noun, verb, condition and sequence of the message that it speaks. */
  stem: string
  offset: number
}

const u24 = (reader: ByteReader): number => reader.u16() + reader.u8() * 0x10000

export function isOfEffects(number: number, map: Buffer): boolean {
  return number === EFFECTS_MAP || (number === 0 && holdsText(map, '\xff\xff', 2))
}

function endMarks(map: Buffer): number {
  return map.length - 1 - map.findLastIndex(byte => byte !== 0xff)
}

export function effectsIn(number: number, map: Buffer): AudioEntry[] {
  const isRunning = number === EFFECTS_MAP && endMarks(map) !== 6
  const entries: AudioEntry[] = []
  for (const reader = littleEndian(map); reader.remaining >= 2;) {
    const id = reader.u16()
    if (id === LAST_NUMBER) break
    const offset = isRunning
      ? (entries.at(-1)?.offset ?? 0) + u24(reader)
      : reader.skip(number === 0 ? 2 : 0).u32()
    entries.push({ stem: decimal(id, 3), offset })
  }
  return entries
}

/** Each recording follows the data that moves the speaker's lips. King's Quest VI may have a second piece of that. */
export function speechIn(map: Buffer, hasSecondSync = false): AudioEntry[] {
  const isRunning = endMarks(map) === 11
  const reader = littleEndian(map)
  const entries: AudioEntry[] = []
  let offset = isRunning ? reader.u32() : 0
  while (reader.remaining >= 4) {
    const key = [...reader.take(4)]
    const sequence = key.pop()!
    if (sequence === Sequence.last) break
    offset = isRunning ? offset + u24(reader) : reader.u32()
    let syncBytes = !isRunning || sequence & Sequence.hasSync ? reader.u16() : 0
    if (hasSecondSync && sequence & Sequence.hasSecondSync) syncBytes += reader.u16()
    const stem = [...key, sequence & Sequence.number].map(part => decimal(part, 3)).join('-')
    entries.push({ stem, offset: offset + syncBytes })
  }
  return entries
}

/** AUDIO001.MAP, of SCI1's CDs. One form has the type in each number, and more bits for the volume. */
export function cdEntriesIn(map: Buffer): (AudioEntry & { volume: number; length: number })[] {
  const hasType = map.length >= 2 && map.readUInt16LE() >> 11 === Type.audio
  const offsetBits = hasType ? 25 : 28
  const entries = []
  for (const reader = littleEndian(map); reader.remaining >= 10;) {
    const id = reader.u16()
    if (id === LAST_NUMBER) break
    const place = reader.u32()
    const stem = decimal(hasType ? id & 0x7ff : id, 3)
    entries.push({
      stem,
      volume: place >>> offsetBits,
      offset: place % 2 ** offsetBits,
      length: reader.u32(),
    })
  }
  return entries
}
