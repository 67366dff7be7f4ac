export interface MatchRules {
  window: number
  shortest: 2 | 3
  longest: number
  /** The furthest that a match of two bytes may reach. */
  pairWindow?: number
}

const HASH_BITS = 14

/** Cuts bytes into literals (`distance` 0, `length` 1) and copies, trying one earlier place for each. */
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
  for (let at = 0; at < bytes.length;) {
    let [length, distance] = [0, 0]
    if (at + shortest <= bytes.length) {
      const hash = hashAt(at)
      distance = at - lastSeen[hash]!
      lastSeen[hash] = at
      const most = distance <= window ? Math.min(longest, bytes.length - at) : 0
      while (length < most && bytes[at + length] === bytes[at + length - distance]) length++
    }
    if (length < shortest || (length === 2 && distance > pairWindow)) visit(at++, 1, 0)
    else {
      visit(at, length, distance)
      at += length
    }
  }
}
