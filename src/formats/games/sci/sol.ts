/** One recording of speech or an effect: Sierra's SOL, or a WAV. */
import { unlessDamaged } from '../../../io/errors.js'
import { clamp } from '../../../io/numbers.js'
import { holdsText } from '../../../io/reader.js'
import { type ByteSource, readRange, readStart, slice } from '../../../io/source.js'
import { dpcmSamples } from '../../common/dpcm.js'
import type { Log, Sibling } from '../../format.js'
import { Type } from './types.js'

export const SOL_MAGIC = 'SOL\0'
const HEADER_BYTES = 13
const Flag = { packed: 0x01, wide: 0x04 } as const

const STEPS_8 = [0, 1, 2, 3, 6, 10, 15, 21, -21, -15, -10, -6, -3, -2, -1, 0]

/** The sizes of the 16-bit steps grow by each first number until they reach the second. */
const GROWTH = [
  [8, 16],
  [16, 512],
  [8, 1024],
  [64, 2048],
  [256, 4096],
  [1024, 8192],
  [4096, 16_384],
] as const
const STEPS_16 = [0]
for (const [step, end] of GROWTH) {
  while (STEPS_16.at(-1)! < end) STEPS_16.push(STEPS_16.at(-1)! + step)
}

function decodeNibbles(steps: Buffer, level: number, samples: Buffer): number {
  for (let at = 0; at < 2 * steps.length; at++) {
    level = clamp(level + STEPS_8[(steps[at >> 1]! >> (at & 1 ? 0 : 4)) & 15]!, 0, 255)
    samples[at] = level
  }
  return level
}

function decodeBytes(steps: Buffer, level: number, samples: Buffer): number {
  for (let at = 0; at < steps.length; at++) {
    const step = steps[at]!
    level = clamp(level + (step & 0x80 ? -1 : 1) * STEPS_16[step & 0x7f]!, -32_768, 32_767)
    samples[2 * at] = level
    samples[2 * at + 1] = level >> 8
  }
  return level
}

function isSol(head: Buffer): boolean {
  return (
    head.length >= HEADER_BYTES &&
    (head[0]! & 0x7f) === Type.audio &&
    head[1]! >= HEADER_BYTES - 2 &&
    holdsText(head, SOL_MAGIC, 2)
  )
}

/** The recording that starts at `offset`, with its header, if one does. */
export async function recordingAt(
  volume: ByteSource,
  offset: number,
): Promise<ByteSource | undefined> {
  const head = await unlessDamaged(() => readRange(volume, offset, HEADER_BYTES))
  if (head && holdsText(head, 'RIFF')) return slice(volume, offset, head.readUInt32LE(4) + 8)
  return head && isSol(head)
    ? slice(volume, offset, 2 + head[1]! + head.readUInt32LE(9))
    : undefined
}

function samplesOf(data: ByteSource, flags: number): ByteSource {
  if (flags & Flag.packed) {
    return flags & Flag.wide
      ? dpcmSamples(data, 0, decodeBytes)
      : dpcmSamples(data, 128, decodeNibbles)
  }
  return flags & Flag.wide ? slice(data, 0, data.size - (data.size % 2)) : data
}

export async function recordingSiblings(bytes: ByteSource, log: Log): Promise<Sibling[]> {
  const head = await readStart(bytes, HEADER_BYTES)
  if (holdsText(head, 'RIFF')) return [{ suffix: '.wav', content: { kind: 'file', bytes } }]
  const rate = isSol(head) && head.readUInt16LE(6)
  if (!rate) {
    log.note('it is neither a SOL nor a WAV, so it is offered raw only')
    return []
  }
  const flags = head[8]!
  const samples = samplesOf(slice(bytes, 2 + head[1]!, head.readUInt32LE(9)), flags)
  return [
    { suffix: '.wav', content: { kind: 'sound', rate, bits: flags & Flag.wide ? 16 : 8, samples } },
  ]
}
