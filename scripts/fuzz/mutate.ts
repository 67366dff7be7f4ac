import type { Random } from '../random.js'

const EDGES = [0, 1, 2, 0x7f, 0x80, 0xfe, 0xff]

/** Somewhere in or near data, since disk images are mostly zeros, and often among the headers. */
function pickOffset(bytes: Buffer, random: Random): number {
  const reach = random.below(3) === 0 ? Math.min(bytes.length, 16 << random.below(5)) : bytes.length
  let at = random.below(reach)
  for (let tries = 0; tries < 5000 && bytes[at] === 0 && bytes.length > 30_000; tries++) {
    at = random.below(reach)
  }
  return Math.max(0, Math.min(bytes.length - 1, at + random.below(9) - 4))
}

function mutateOnce(bytes: Buffer, random: Random): Buffer {
  if (bytes.length === 0) return bytes
  const at = pickOffset(bytes, random)
  const end = Math.min(bytes.length, at + random.pick([1, 2, 2, 4]))
  switch (random.below(10)) {
    case 0:
      return bytes.subarray(0, random.below(bytes.length))
    case 1:
      return Buffer.concat([
        bytes.subarray(0, at),
        random.bytes(random.below(8)),
        bytes.subarray(at + random.below(8)),
      ])
    case 2:
      bytes.copy(bytes, pickOffset(bytes, random), at, at + random.below(64))
      return bytes
    case 3:
    case 4:
    case 5:
      return bytes.fill(random.pick(EDGES), at, end)
    case 6:
      return bytes.fill(bytes[at]! + random.pick([1, 255]), at, at + 1)
    default:
      return bytes.fill(random.bytes(4), at, end)
  }
}

export function mutate(original: Buffer, random: Random): Buffer {
  let bytes: Buffer = Buffer.from(original)
  for (let count = 1 << random.below(4); count > 0; count--) bytes = mutateOnce(bytes, random)
  return bytes
}

/** The shortest cut of a failing mutant, with as few of its bytes changed as still fails. */
export async function shrink(
  mutant: Buffer,
  original: Buffer,
  fails: (bytes: Buffer) => Promise<boolean>,
): Promise<Buffer> {
  let best = mutant
  for (let step = best.length >> 1; step > 0; step >>= 1) {
    if (await fails(best.subarray(0, best.length - step))) {
      best = best.subarray(0, best.length - step)
    }
  }
  const changed = [...best.keys()].filter(at => at < original.length && best[at] !== original[at])
  for (const at of changed.slice(0, 64)) {
    const mended = Buffer.from(best).fill(original[at]!, at, at + 1)
    if (await fails(mended)) best = mended
  }
  return best
}
