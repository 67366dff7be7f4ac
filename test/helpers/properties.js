import fc from 'fast-check'
import { readRange } from '../../dist/src/io/source.js'

/** One assertion that a property holds for a fixed set of generated cases. */
export function holds(t, name, generators, predicate, numRuns = 60) {
  return t.resolves(
    fc.assert(
      fc.asyncProperty(...generators, async (...values) => predicate(...values)),
      { seed: 1996, numRuns },
    ),
    name,
  )
}

/** Noise, runs and repeats, which between them reach every branch of a compressor. */
export const packable = fc
  .array(
    fc.tuple(
      fc
        .uint8Array({ minLength: 1, maxLength: 300, size: 'max' })
        .chain(noise => fc.constantFrom(1, 2, 3, 300).map(length => noise.subarray(0, length))),
      fc.constantFrom(1, 1, 2, 9, 200),
    ),
    { maxLength: 24, size: 'max' },
  )
  .map(parts => Buffer.concat(parts.flatMap(([part, count]) => Array(count).fill(part))))

/** Pairs of shares from 0 to 1, to be scaled to a file. */
export const ranges = fc.array(
  fc.tuple(fc.nat(1e6), fc.nat(1e6)).map(pair => pair.map(value => value / 1e6)),
  { minLength: 1, maxLength: 6 },
)

export async function rangesMatch(source, whole, shares) {
  for (const [from, part] of shares) {
    const offset = Math.floor(from * source.size)
    const length = Math.floor(part * (source.size - offset))
    if (
      !(await readRange(source, offset, length)).equals(whole.subarray(offset, offset + length))
    ) {
      return false
    }
  }
  return source.size === whole.length
}
