/** Sounds in which each byte is a step from the level before, and gives two bytes of samples. */
import { type ByteSource, pieces, slice, withAllBytes } from '../../io/source.js'
import { yieldToLoop } from '../../io/tasks.js'
import { tracer } from '../../io/trace.js'

const trace = tracer('decode')

const BLOCK = 16 * 1024
/** Steps are decoded without a pause, so all sounds can share this. */
const output = Buffer.allocUnsafeSlow(2 * BLOCK)

/** Writes the samples for some steps to the start of `samples`, and tells the level after them. */
export type StepDecoder = (steps: Buffer, level: number, samples: Buffer) => number

/** The level at each block's start is kept, so reads can seek. */
export function dpcmSamples(
  steps: ByteSource,
  firstLevel: number,
  decode: StepDecoder,
): ByteSource {
  const levels = [firstLevel]

  function decodeBlock(block: number, target?: Buffer, offset = 0): Promise<void> {
    trace('summing ADPCM block %d', block)
    const start = block * BLOCK
    return withAllBytes(slice(steps, start, Math.min(BLOCK, steps.size - start)), bytes => {
      levels[block + 1] = decode(bytes, levels[block]!, output)
      if (target) output.copy(target, 0, offset)
    })
  }

  return pieces(
    Math.ceil(steps.size / BLOCK),
    block => Math.min(block * BLOCK, steps.size) * 2,
    async (block, target, offset) => {
      while (levels.length <= block) {
        await decodeBlock(levels.length - 1)
        await yieldToLoop()
      }
      await decodeBlock(block, target, offset)
    },
  )
}
