import { join } from '../io/fields.js'
import { checkLimit } from '../io/limits.js'
import { type ByteSource, concat } from '../io/source.js'
import { bytesPerSecond, chunk, chunkHeader, padding, pcmFormat } from './riff.js'
import type { Sound } from './values.js'

/** A PCM WAV whose samples are computed as they are read. */
export function wavSource(sound: Sound): ByteSource {
  const { samples, comment } = sound
  checkLimit('seconds', samples.size / bytesPerSecond(sound))
  checkLimit('wavBytes', samples.size)
  const before = join('WAVE', chunk('fmt ', pcmFormat(sound)), chunkHeader('data', samples.size))
  const after = join(
    padding(samples.size),
    comment ? chunk('LIST', 'INFO', chunk('ICMT', comment, 0)) : [],
  )
  const header = join(chunkHeader('RIFF', before.length + samples.size + after.length), before)
  return concat([header, samples, after])
}
