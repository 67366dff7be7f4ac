/** A sound as notes for a synthesiser. */
import { largest, sum } from '../../../io/numbers.js'
import { Message, type Music, type MusicEvent, SIXTIETHS } from '../../../media/values.js'
import { type Note, SILENT, TONE_CLOCK } from './synthesiser.js'

const SQUARE_LEAD = 80
const NOISE_VOICE = 3
const DRUM_CHANNEL = 9
/** By the noise's control bits: the side stick for periodic noise, and for white the hi-hat, snare and bass drum. */
const DRUMS = [37, 37, 37, 37, 42, 38, 36, 38]
const HIGHEST_KEY = 127

const keyOf = ({ divisor }: Note): number => 69 + 12 * Math.log2(TONE_CLOCK / divisor / 440)

export function divisorOfKey(key: number): number {
  return TONE_CLOCK / 440 / 2 ** ((key - 69) / 12)
}

/** Many tunes lie a quarter tone off, where rounding would send neighbours opposite ways. In semitones. */
function detuningOf(notes: readonly Note[]): number {
  const pull = (axis: (angle: number) => number): number =>
    sum(notes.map(note => (note.end - note.start) * axis(2 * Math.PI * keyOf(note))))
  return Math.atan2(pull(Math.sin), pull(Math.cos)) / (2 * Math.PI)
}

/** A step of attenuation is 2 dB, and synthesisers give 40 dB for a tenfold velocity. */
function noteEvents(
  notes: readonly Note[],
  channel: number,
  key: (note: Note) => number,
): MusicEvent[] {
  return notes.flatMap(note => [
    {
      tick: note.start,
      message: [
        Message.noteOn | channel,
        key(note),
        Math.round(127 * 10 ** (-note.attenuation / 20)),
      ],
    },
    { tick: note.end, message: [Message.noteOff | channel, key(note), 0] },
  ])
}

function tracksOf(voices: readonly Note[][]): MusicEvent[][] {
  const heard = voices.map((notes, voice) =>
    notes.filter(
      note => note.attenuation !== SILENT && (voice === NOISE_VOICE || keyOf(note) <= HIGHEST_KEY),
    ),
  )
  const detuning = detuningOf(heard.slice(0, NOISE_VOICE).flat())
  const bend = 8192 + Math.round(4096 * detuning)
  return heard.flatMap((notes, voice) => {
    if (notes.length === 0) return []
    if (voice === NOISE_VOICE) {
      return [noteEvents(notes, DRUM_CHANNEL, note => DRUMS[note.control & 7]!)]
    }
    return [
      [
        { tick: 0, message: [Message.program | voice, SQUARE_LEAD] },
        { tick: 0, message: [Message.bend | voice, bend & 0x7f, bend >> 7] },
        ...noteEvents(notes, voice, note =>
          Math.min(HIGHEST_KEY, Math.round(keyOf(note) - detuning)),
        ),
      ],
    ]
  })
}

export function musicOf(readVoices: () => Promise<Note[][]>): Music {
  return {
    kind: 'music',
    ...SIXTIETHS,
    async tracks() {
      const voices = await readVoices()
      const tracks = tracksOf(voices)
      const end = largest(voices.map(notes => notes.at(-1)?.end ?? 0))
      return (tracks.length > 0 ? tracks : [[]]).map(events => ({ events, end }))
    },
  }
}
