/** An id is a hash of a name. Few names are known, but changing a prefix needs none. */

const ITEM_NAMES = [
  'HitArray',
  'meNumRows',
  'meFirstChar',
  'meCharWidth',
  'meCharHeight',
  'meTracking',
  'meArchroArchRoomPath',
]

/** The cursors that the game pairs with something else than their names say. */
const ODD_CURSORS: Record<number, number> = {
  0x18200948: 0x004204c1,
  0xc0001409: 0x00a80600,
  0x70280508: 0x40200281,
  0x14320138: 0x40339414,
}

export function idOf(name: string): number {
  let id = 0
  let position = 0
  for (const character of name.match(/[a-z\d]/gi) ?? []) {
    const value = parseInt(character, 36)
    position += value < 10 ? value + 6 : value - 9
    id ^= 1 << position
  }
  return id >>> 0
}

export const KNOWN_ITEMS: ReadonlyMap<number, string> = new Map(
  ITEM_NAMES.map(name => [idOf(name), name]),
)

const rotatedRight = (value: number, bits: number): number =>
  ((value >>> bits) | (value << (32 - bits))) >>> 0

/** A cursor's name is its background's with "cr" for "bg". */
export function backgroundIdOfCursor(id: number): number {
  return ODD_CURSORS[id] ?? rotatedRight(id ^ 0x4008, 12)
}

/** In a first-person view, it is its video's with "cr" for "sm". */
export function videoIdOfCursor(id: number): number {
  return ODD_CURSORS[id] ?? rotatedRight(id ^ 0x108, 21)
}
