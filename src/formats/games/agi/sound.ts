/** The sounds of the PCjr and Tandy, with three tone voices and one of noise, and the CoCo3's of one. */
import { largest, times } from '../../../io/numbers.js'
import { type ByteSource, readAll } from '../../../io/source.js'
import { fromScratch, type Store } from '../../../io/store.js'
import type { Log, Sibling } from '../../format.js'
import { divisorOfKey, musicOf } from './music.js'
import { BYTES_PER_TICK, type Note, RATE, SILENT, synthesise } from './synthesiser.js'

const VOICES = 4
const HEADER_BYTES = 2 * VOICES
const NOTE_BYTES = 5
const END_OF_VOICE = 0xffff
/** The bits that address a volume register of the chip. Where they are missing, a voice has run into other data. */
const VOLUME_BITS = 0x90
/** Ten minutes. Some real sounds would last for days. */
const MAX_TICKS = 10 * 60 * 60
const MEMORY_PER_BYTE = 24
const Coco = { noteBytes: 4, tailBytes: 3, end: 0xff, loud: 0x3f, lowestKey: 48 } as const

function isCocoSound(bytes: Buffer): boolean {
  const end = bytes.length - Coco.tailBytes
  if (end % Coco.noteBytes !== 0 || bytes[end] !== Coco.end) return false
  return times(end / Coco.noteBytes, index => bytes[index * Coco.noteBytes + 1]).every(
    volume => volume === 0 || volume === Coco.loud,
  )
}

function cocoVoice(bytes: Buffer): Note[] {
  const notes: Note[] = []
  for (let at = 0, start = 0; bytes[at] !== Coco.end; at += Coco.noteBytes) {
    const divisor = divisorOfKey(Coco.lowestKey + bytes[at]!)
    const ticks = bytes.readUInt16BE(at + 2)
    if (ticks > 0) {
      notes.push({
        start,
        end: start + ticks,
        divisor,
        control: 0,
        attenuation: bytes[at + 1] ? 0 : SILENT,
      })
      start += ticks
    }
  }
  return notes
}

function pcjrVoice(bytes: Buffer, offset: number, log?: Log): Note[] {
  const notes: Note[] = []
  for (let at = offset, start = 0; at + NOTE_BYTES <= bytes.length; at += NOTE_BYTES) {
    const ticks = bytes.readUInt16LE(at)
    const control = bytes[at + 3]! & 15
    const volume = bytes[at + 4]!
    if (ticks === END_OF_VOICE) break
    if ((volume & VOLUME_BITS) !== VOLUME_BITS) {
      log?.note('a voice runs into other data, and is ended there')
      break
    }
    const divisor = (bytes[at + 2]! & 0x3f) * 16 + control
    if (ticks > 0) {
      notes.push({ start, end: start + ticks, divisor, control, attenuation: volume & 15 })
      start += ticks
    }
  }
  return notes
}

/** The CoCo3 goes first: its sounds may open with the PCjr's first word. */
function voicesIn(bytes: Buffer, log?: Log): Note[][] | undefined {
  if (isCocoSound(bytes)) return [cocoVoice(bytes)]
  if (bytes.length < HEADER_BYTES) return undefined
  const offsets = times(VOICES, voice => bytes.readUInt16LE(2 * voice))
  const isWhole = offsets.every(offset => offset <= bytes.length)
  const isRising = offsets.every((offset, voice) => offset >= (offsets[voice - 1] ?? 0))
  if (offsets[0] !== HEADER_BYTES || !(isWhole || isRising)) return undefined
  if (!isWhole) log?.note('the tune is cut short, and what is left of it is played')
  return offsets.map(offset => pcjrVoice(bytes, offset, log))
}

export async function soundSiblings(
  source: ByteSource,
  store: Store,
  log: Log,
): Promise<Sibling[]> {
  const found = voicesIn(await readAll(source), log)
  if (!found) {
    log.note('not a PCjr or CoCo3 sound, so it is offered raw only')
    return []
  }
  const ticks = largest(found.map(notes => notes.at(-1)?.end ?? 0))
  if (ticks > MAX_TICKS) {
    log.note(`it lasts ${Math.round(ticks / 3600)} minutes, and its WAV is cut at 10`)
  }
  const voices = async (): Promise<Note[][]> => voicesIn(await readAll(source))!
  const size = Math.min(ticks, MAX_TICKS) * BYTES_PER_TICK
  const synthesiser = store.scratch(source.size * MEMORY_PER_BYTE, async () =>
    synthesise(await voices(), size),
  )
  const samples = fromScratch(size, synthesiser)
  return [
    { suffix: '.wav', content: { kind: 'sound', rate: RATE, bits: 16, samples } },
    { suffix: '.mid', content: musicOf(voices) },
  ]
}
