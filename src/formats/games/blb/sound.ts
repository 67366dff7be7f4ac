import { type ByteSource, slice } from '../../../io/source.js'
import type { Sound } from '../../../media/values.js'
import { dpcmSamples } from '../../common/dpcm.js'

const RATE = 22_050
export const PLAIN_PCM = 0xff

/** DW ADPCM: each byte is a signed step, and the sum is shifted left. */
function adpcmSamples(source: ByteSource, shift: number): ByteSource {
  const factor = shift < 16 ? 1 << shift : 0
  return dpcmSamples(source, 0, (steps, level, samples) => {
    for (let at = 0; at < steps.length; at++) {
      level = (level + ((steps[at]! << 24) >> 24)) & 0xffff
      const sample = Math.imul(level, factor)
      samples[2 * at] = sample
      samples[2 * at + 1] = sample >> 8
    }
    return level
  })
}

export function soundOf(source: ByteSource, shift = PLAIN_PCM): Sound {
  const samples =
    shift === PLAIN_PCM
      ? slice(source, 0, source.size - (source.size % 2))
      : adpcmSamples(source, shift)
  return { kind: 'sound', rate: RATE, bits: 16, samples }
}
