/** A track's samples. Every part stands alone, so any range can be read. */
import { damaged } from '../../../io/errors.js'
import { times } from '../../../io/numbers.js'
import { type ByteSource, pieces } from '../../../io/source.js'
import type { Store } from '../../../io/store.js'
import { tracer } from '../../../io/trace.js'
import type { Sound } from '../../../media/values.js'
import { Bits } from './bits.js'
import type { Track } from './frames.js'
import { readByteTree } from './trees.js'

const trace = tracer('decode')

/** Neighbouring reads share a part, and the kernel's come a little out of order. */
const PARTS_KEPT = 4

/** Each sample is a step from the one before it in its channel, and the sums wrap. */
function unpack(bits: Bits, { bits: depth, channels }: Track, size: number): Buffer {
  const isWide = depth === 16
  bits.take(1)
  if (bits.take(1) !== channels - 1 || bits.take(1) !== Number(isWide)) {
    throw damaged('a part of its sound is in another format than its track')
  }
  const trees = times(channels * (depth / 8), () => readByteTree(bits))
  const levels = Int32Array.from(
    times(channels, () => (isWide ? (bits.take(8) << 8) | bits.take(8) : bits.take(8))),
  ).reverse()
  const samples = Buffer.allocUnsafe(size)
  for (let at = 0, count = 0; at < size; count++) {
    const channel = count & (channels - 1)
    if (count >= channels) {
      levels[channel]! += isWide
        ? trees[2 * channel]!.read(bits) | (trees[2 * channel + 1]!.read(bits) << 8)
        : trees[channel]!.read(bits)
    }
    samples[at++] = levels[channel]!
    if (isWide) samples[at++] = levels[channel]! >> 8
    bits.check()
  }
  return samples
}

export function soundOf(source: ByteSource, track: Track, store: Store): Sound {
  const { rate, bits, channels, offsets, lengths, starts } = track
  const kept = store.slots<{ index: number; samples: Buffer }>(part => part.samples.length)

  async function samplesOf(index: number): Promise<Buffer> {
    const known = kept.get(index % PARTS_KEPT)
    if (known?.index === index) return known.samples
    trace('unpacking sound part %d', index)
    const samples = unpack(
      await Bits.read(source, offsets[index]!, lengths[index]!),
      track,
      starts[index + 1]! - starts[index]!,
    )
    kept.set(index % PARTS_KEPT, { index, samples })
    return samples
  }
  const samples = pieces(
    offsets.length,
    index => starts[index]!,
    async (index, target, offset) => {
      if (track.isPacked) (await samplesOf(index)).copy(target, 0, offset)
      else await source.readInto(target, offsets[index]! + offset)
    },
  )
  return { kind: 'sound', rate, bits, channels, samples }
}
