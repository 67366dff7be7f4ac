import { type ByteSource, pieces, readRange, slice } from '../../io/source.js'
import { breathe } from '../../io/tasks.js'
import type { Sound } from '../../media/values.js'

const RATE = 22_050
export const PLAIN_PCM = 0xff
const BLOCK = 64 * 1024

/** DW ADPCM: each byte is a step. The level at each block's start is kept, so reads can seek. */
function adpcmSamples(steps: ByteSource, shift: number): ByteSource {
  const levels = [0]
  const factor = shift < 16 ? 1 << shift : 0

  async function decodeBlock(block: number): Promise<Buffer> {
    const start = block * BLOCK
    const bytes = await readRange(steps, start, Math.min(BLOCK, steps.size - start))
    const samples = Buffer.allocUnsafe(bytes.length * 2)
    let level = levels[block]!
    for (let at = 0; at < bytes.length; at++) {
      level = (level + ((bytes[at]! << 24) >> 24)) & 0xffff
      const sample = Math.imul(level, factor)
      samples[at * 2] = sample
      samples[at * 2 + 1] = sample >> 8
    }
    levels[block + 1] = level
    return samples
  }

  return pieces(
    Math.ceil(steps.size / BLOCK),
    block => Math.min(block * BLOCK, steps.size) * 2,
    async (block, target, offset) => {
      while (levels.length <= block) {
        await decodeBlock(levels.length - 1)
        await breathe()
      }
      const samples = await decodeBlock(block)
      samples.copy(target, 0, offset)
    },
  )
}

export function soundOf(source: ByteSource, shift = PLAIN_PCM): Sound {
  const samples =
    shift === PLAIN_PCM
      ? slice(source, 0, source.size - (source.size % 2))
      : adpcmSamples(source, shift)
  return { kind: 'sound', rate: RATE, bits: 16, samples }
}
