import { type ByteSource, pieces, slice, withAllBytes } from '../../../io/source.js'
import { yieldToLoop } from '../../../io/tasks.js'
import { tracer } from '../../../io/trace.js'
import type { Sound } from '../../../media/values.js'

const trace = tracer('decode')

const RATE = 22_050
export const PLAIN_PCM = 0xff
const BLOCK = 16 * 1024

/** DW ADPCM: each byte is a step. The level at each block's start is kept, so reads can seek. */
function adpcmSamples(steps: ByteSource, shift: number): ByteSource {
  const levels = [0]
  const factor = shift < 16 ? 1 << shift : 0

  /** Writes the block's samples from byte `offset` on, as far as `target` has room. */
  function decodeBlock(block: number, target: Buffer, offset: number): Promise<void> {
    trace('summing ADPCM block %d', block)
    const start = block * BLOCK
    return withAllBytes(slice(steps, start, Math.min(BLOCK, steps.size - start)), bytes => {
      let level = levels[block]!
      for (let from = 0, to = -offset; from < bytes.length; from++, to += 2) {
        level = (level + ((bytes[from]! << 24) >> 24)) & 0xffff
        const sample = Math.imul(level, factor)
        if (to >= 0 && to < target.length) target[to] = sample
        if (to >= -1 && to + 1 < target.length) target[to + 1] = sample >> 8
      }
      levels[block + 1] = level
    })
  }

  return pieces(
    Math.ceil(steps.size / BLOCK),
    block => Math.min(block * BLOCK, steps.size) * 2,
    async (block, target, offset) => {
      while (levels.length <= block) {
        await decodeBlock(levels.length - 1, target.subarray(0, 0), 0)
        await yieldToLoop()
      }
      await decodeBlock(block, target, offset)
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
