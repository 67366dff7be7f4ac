export function sum(values: Iterable<number>): number {
  let total = 0
  for (const value of values) total += value
  return total
}

/** The largest value, and 0 for none. Unlike `Math.max(...values)` it takes any number of them. */
export function largest(values: readonly number[]): number {
  return values.reduce((most, value) => Math.max(most, value), 0)
}

export function clamp(value: number, low: number, high: number): number {
  return Math.max(low, Math.min(value, high))
}

export function roundUp(value: number, step: number): number {
  return Math.ceil(value / step) * step
}

export function times<T>(count: number, item: (index: number) => T): T[] {
  const items: T[] = []
  for (let index = 0; index + 1 <= count; index++) items.push(item(index))
  return items
}

/** Breaks a list into groups of `size`. The last may be smaller. */
export function inGroups<T>(items: readonly T[], size: number): T[][] {
  const groups: T[][] = []
  for (let at = 0; at < items.length; at += size) groups.push(items.slice(at, at + size))
  return groups
}

/** Where each of a row of lengths starts, and then where the last one ends. */
export function startsOf(lengths: readonly number[], first = 0): number[] {
  const starts = [first]
  for (const length of lengths) starts.push(starts.at(-1)! + length)
  return starts
}

/** The last index below `count` whose start is not past `position`. Starts never decrease. */
export function indexAt(
  position: number,
  count: number,
  startOf: (index: number) => number,
): number {
  let low = 0
  let high = count - 1
  while (low < high) {
    const middle = (low + high + 1) >>> 1
    if (startOf(middle) <= position) low = middle
    else high = middle - 1
  }
  return low
}

export function hex(value: number, digits: number): string {
  return value.toString(16).toUpperCase().padStart(digits, '0')
}

export function decimal(value: number, digits: number): string {
  return String(value).padStart(digits, '0')
}

export function addTo<Key, Item>(groups: Map<Key, Item[]>, key: Key, item: Item): void {
  const group = groups.get(key)
  if (group) group.push(item)
  else groups.set(key, [item])
}
