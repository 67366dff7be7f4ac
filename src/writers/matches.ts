export interface MatchRules {
  window: number
  shortest: 2 | 3
  longest: number
  /** The furthest that a match of two bytes may reach. */
  pairWindow?: number
}

const HASH_BITS = 14
const LARGEST_WINDOW = 4096
const MAX_CANDIDATES = 24

/** Cuts bytes into literals (`distance` 0, `length` 1) and copies, taking the longest match found. */
export function eachMatch(
  bytes: Uint8Array,
  { window, shortest, longest, pairWindow = 0 }: MatchRules,
  visit: (at: number, length: number, distance: number) => void,
): void {
  const lastSeen = new Int32Array(1 << HASH_BITS).fill(-1 - window)
  const hashAt = (at: number): number =>
    Math.imul(
      bytes[at]! | (bytes[at + 1]! << 8) | (shortest > 2 ? bytes[at + 2]! << 16 : 0),
      0x9e3779b1,
    ) >>>
    (32 - HASH_BITS)
  const seenBefore = new Int32Array(LARGEST_WINDOW)
  for (let at = 0, indexed = 0; at < bytes.length;) {
    for (; indexed < at; indexed++) {
      const hash = hashAt(indexed)
      seenBefore[indexed % LARGEST_WINDOW] = lastSeen[hash]!
      lastSeen[hash] = indexed
    }
    const maxLength = Math.min(longest, bytes.length - at)
    let length = 0
    let distance = 0
    let from = lastSeen[hashAt(at)]!
    for (
      let tries = 0;
      tries < MAX_CANDIDATES && at - from <= window && length < maxLength;
      tries++
    ) {
      let same = 0
      while (same < maxLength && bytes[at + same] === bytes[from + same]) same++
      if (same > length) {
        length = same
        distance = at - from
      }
      from = seenBefore[from % LARGEST_WINDOW]!
    }
    if (length < shortest || (length === 2 && distance > pairWindow)) {
      visit(at, 1, 0)
      at++
    } else {
      visit(at, length, distance)
      at += length
    }
  }
}
