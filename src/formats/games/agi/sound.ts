/** PCjr and Tandy sounds: the notes of three tone voices and one of noise. */
import { largest } from '../../../io/numbers.js'
import { littleEndian } from '../../../io/reader.js'
import { type ByteSource, deferred, readAll } from '../../../io/source.js'
import type { Log, Sibling } from '../../format.js'
import { BYTES_PER_TICK, type Note, RATE, synthesise } from './synthesiser.js'

const VOICES = 4
const HEADER_BYTES = 2 * VOICES
const NOTE_BYTES = 5
const END_OF_VOICE = 0xffff
/** Ten minutes. Some real sounds would last for days. */
const MOST_TICKS = 10 * 60 * 60

function readVoices(bytes: Buffer): Note[][] {
  const header = littleEndian(bytes)
  return header.list(VOICES, () => {
    const reader = littleEndian(bytes, header.u16())
    const notes: Note[] = []
    for (let start = 0; reader.remaining >= NOTE_BYTES;) {
      const ticks = reader.u16()
      if (ticks === END_OF_VOICE) break
      const [high, control, attenuation] = [reader.u8(), reader.u8() & 15, reader.u8() & 15]
      if (ticks > 0) {
        notes.push({
          start,
          end: (start += ticks),
          divisor: (high & 0x3f) * 16 + control,
          control,
          attenuation,
        })
      }
    }
    return notes
  })
}

export async function soundSiblings(source: ByteSource, log: Log): Promise<Sibling[]> {
  const bytes = await readAll(source)
  if (bytes.length < HEADER_BYTES || bytes.readUInt16LE() !== HEADER_BYTES) {
    log.note('not a PCjr sound, so it is offered raw only')
    return []
  }
  const ticks = largest(readVoices(bytes).map(notes => notes.at(-1)?.end ?? 0))
  if (ticks > MOST_TICKS) {
    log.note(`it lasts ${Math.round(ticks / 3600)} minutes, and its WAV is cut at 10`)
  }
  const size = Math.min(ticks, MOST_TICKS) * BYTES_PER_TICK
  const samples = deferred(size, async () => synthesise(readVoices(await readAll(source)), size))
  return [{ suffix: '.wav', content: { kind: 'sound', rate: RATE, bits: 16, samples } }]
}
