/** OBJECT, the inventory. */
import { damaged } from '../../../io/errors.js'
import { times } from '../../../io/numbers.js'
import { untilNul } from '../../../io/reader.js'
import { AGDS_KEY, crypt, NO_KEY, SIERRA_KEY } from './cipher.js'

/** On the Amiga, the header and each entry are a byte longer. */
const ENTRY_SIZES = [3, 4]
/** An operand is one byte, so the code can name no more. */
const MAX_ITEMS = 256

export interface Item {
  name: Buffer
  room: number
}

/** `fit` is the share of entries that point at the start of a name. */
function readAs(bytes: Buffer, entryBytes: number): { items: Item[]; fit: number } {
  const tableBytes = bytes.readUInt16LE()
  const namesStart = entryBytes + tableBytes
  if (namesStart > bytes.length || tableBytes % entryBytes !== 0) return { items: [], fit: 0 }
  let fitting = 0
  const items = times(Math.min(tableBytes / entryBytes, MAX_ITEMS), index => {
    const entry = (index + 1) * entryBytes
    const start = entryBytes + bytes.readUInt16LE(entry)
    const isInside = start >= namesStart && start < bytes.length
    if (isInside && (start === namesStart || bytes[start - 1] === 0)) fitting++
    return {
      name: untilNul(bytes.subarray(isInside ? start : bytes.length)),
      room: bytes[entry + 2]!,
    }
  })
  return { items, fit: items.length > 0 ? fitting / items.length : 1 }
}

/** Nothing marks the key or the entry size, so the reading that fits best is taken. */
export function readInventory(bytes: Buffer): Item[] {
  if (bytes.length < ENTRY_SIZES[0]!) throw damaged('the inventory is cut short: it has no header')
  const best = [NO_KEY, SIERRA_KEY, AGDS_KEY]
    .flatMap(key => ENTRY_SIZES.map(entryBytes => readAs(crypt(bytes, key), entryBytes)))
    .reduce((leader, next) => (next.fit > leader.fit ? next : leader))
  if (best.fit === 0) throw damaged('the inventory points at no names, with any known key')
  return best.items
}
