/** WORDS.TOK, the dictionary. */
import { damaged } from '../../../io/errors.js'
import { bigEndian } from '../../../io/reader.js'

const LETTERS = 26
const LAST_CHARACTER = 0x80
const LONGEST_WORD = 255

/** The groups that `said` gives a meaning of their own. */
export const SPECIAL_WORDS: ReadonlyMap<number, string> = new Map([
  [1, 'anyword'],
  [9999, 'rol'],
])

export interface Word {
  /** Synonyms share a group. */
  group: number
  text: Buffer
}

export function readWords(bytes: Buffer): Word[] {
  const reader = bigEndian(bytes)
  // Some dictionaries start inside the table's last entry, so only the offsets tell where.
  const offsets = reader.list(LETTERS, () => reader.u16()).filter(offset => offset > 0)
  if (offsets.length > 0) reader.position = Math.min(...offsets)
  if (reader.remaining < 0) throw damaged('the dictionary starts past its own end')

  const words: Word[] = []
  // The shortest word takes four bytes. What is left after the last one is filler.
  const end = bytes.findLastIndex(byte => byte & LAST_CHARACTER)
  for (let characters: number[] = []; reader.remaining >= 4 && reader.position < end;) {
    characters = characters.slice(0, reader.u8())
    let byte = 0
    while (!(byte & LAST_CHARACTER) && reader.remaining > 0 && characters.length < LONGEST_WORD) {
      byte = reader.u8()
      characters.push((byte & 0x7f) ^ 0x7f)
    }
    if (!(byte & LAST_CHARACTER) || reader.remaining < 2) break
    words.push({ text: Buffer.from(characters), group: reader.u16() })
  }
  return words
}
