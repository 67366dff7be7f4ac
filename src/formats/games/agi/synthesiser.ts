/** The SN76496 sound chip. Each sample is a function of its own time, so any range stands alone. */
import { indexAt, startsOf, sum } from '../../../io/numbers.js'
import { type ByteSource, pieces } from '../../../io/source.js'
import { tracer } from '../../../io/trace.js'

const trace = tracer('decode')

export const RATE = 44_100
const SAMPLES_PER_TICK = RATE / 60
export const BYTES_PER_TICK = SAMPLES_PER_TICK * 2
const CLOCK = 3_579_545
/** Four voices at their loudest stay below full scale. */
const LOUDEST = 6000
const SILENT = 15
const WHITE_NOISE = 4
const FOLLOW_THIRD_VOICE = 3

export interface Note {
  /** In ticks of 1/60 s. */
  start: number
  end: number
  /** The pitch of a tone. */
  divisor: number
  /** The kind and rate of noise. */
  control: number
  attenuation: number
}

/** Adds one tick of a voice to the mix. */
type Voice = (mix: Float64Array, tick: number) => void

function noteIndexAt(notes: readonly Note[], tick: number): number {
  return indexAt(tick, notes.length, index => notes[index]!.start)
}

function amplitudeAt(note: Note | undefined, tick: number): number {
  if (!note || tick >= note.end || note.attenuation === SILENT) return 0
  return LOUDEST * 10 ** (-note.attenuation / 10)
}

function cyclesPerSample({ divisor }: Note): number {
  return divisor === 0 ? 0 : CLOCK / 32 / divisor / RATE
}

/** How many cycles a tone voice has been through when a tick starts. The phase never jumps. */
function cycleCounter(notes: readonly Note[]): (tick: number) => number {
  const cyclesIn = (note: Note, end: number): number =>
    (end - note.start) * SAMPLES_PER_TICK * cyclesPerSample(note)
  const before = startsOf(notes.map(note => cyclesIn(note, note.end)))
  return tick => {
    const index = noteIndexAt(notes, tick)
    const note = notes[index]
    return note ? before[index]! + cyclesIn(note, Math.min(tick, note.end)) : 0
  }
}

/** What a step from -1 to 1 at phase 0 needs added to be spread over two samples (PolyBLEP). */
function softening(phase: number, step: number): number {
  if (phase < step) return -((1 - phase / step) ** 2)
  return phase > 1 - step ? (1 - (1 - phase) / step) ** 2 : 0
}

function toneVoice(notes: readonly Note[]): Voice {
  const cyclesAt = cycleCounter(notes)
  return (mix, tick) => {
    const note = notes[noteIndexAt(notes, tick)]
    const amplitude = amplitudeAt(note, tick)
    const step = note ? cyclesPerSample(note) : 0
    if (amplitude === 0 || step === 0 || step >= 1 / 2) return
    // Up here, every overtone lies beyond what the sample rate can hold.
    const isSine = step > 1 / 6
    for (let at = 0, phase = cyclesAt(tick) % 1; at < mix.length; at++) {
      const opposite = phase < 0.5 ? phase + 0.5 : phase - 0.5
      const level = isSine
        ? (Math.sin(2 * Math.PI * phase) * 4) / Math.PI
        : (phase < 0.5 ? 1 : -1) + softening(phase, step) - softening(opposite, step)
      mix[at]! += amplitude * level
      phase += step
      if (phase >= 1) phase--
    }
  }
}

/** The area under one period of the shift register's output, with its mean taken off. */
function noiseAreas(isWhite: boolean): number[] {
  const levels: number[] = []
  let register = 0x4000
  do {
    levels.push(register & 1 ? 1 : -1)
    register = (register >> 1) | (((isWhite ? register ^ (register >> 1) : register) & 1) << 14)
  } while (register !== 0x4000)
  const mean = sum(levels) / levels.length
  return startsOf(levels.map(level => (level - mean) / (1 + Math.abs(mean))))
}

const noiseTables: number[][] = []

function noiseVoice(notes: readonly Note[], thirdVoice: readonly Note[]): Voice {
  const thirdCyclesAt = cycleCounter(thirdVoice)
  return (mix, tick) => {
    const note = notes[noteIndexAt(notes, tick)]
    const amplitude = amplitudeAt(note, tick)
    if (!note || amplitude === 0) return
    const rate = note.control & 3
    const shiftsAt =
      rate === FOLLOW_THIRD_VOICE
        ? thirdCyclesAt
        : (time: number) => (time / 60) * (CLOCK / (512 << rate))
    const step = (shiftsAt(tick + 1) - shiftsAt(tick)) / SAMPLES_PER_TICK
    if (step < 1e-9) return
    const isWhite = (note.control & WHITE_NOISE) !== 0
    const areas = (noiseTables[Number(isWhite)] ??= noiseAreas(isWhite))
    const areaAt = (shifts: number): number => {
      const index = Math.floor(shifts) % (areas.length - 1)
      return areas[index]! + (areas[index + 1]! - areas[index]!) * (shifts - Math.floor(shifts))
    }
    // The register starts anew with each note. A sample is its mean output over that sample's time.
    const first = shiftsAt(tick) - shiftsAt(note.start)
    for (let at = 0; at < mix.length; at++) {
      mix[at]! += (amplitude * (areaAt(first + (at + 1) * step) - areaAt(first + at * step))) / step
    }
  }
}

// Working space for one tick, which is mixed and copied out without a pause.
const mix = new Float64Array(SAMPLES_PER_TICK)
const words = new DataView(new ArrayBuffer(BYTES_PER_TICK))

/** `size` bytes of 16-bit samples for three lists of tones and one of noise. */
export function synthesise(
  [first = [], second = [], third = [], noise = []]: readonly Note[][],
  size: number,
): ByteSource {
  trace('synthesising up to %d ticks', size / BYTES_PER_TICK)
  const voices = [toneVoice(first), toneVoice(second), toneVoice(third), noiseVoice(noise, third)]
  return pieces(
    size / BYTES_PER_TICK,
    tick => tick * BYTES_PER_TICK,
    async (tick, target, offset) => {
      mix.fill(0)
      for (const voice of voices) voice(mix, tick)
      for (let at = 0; at < mix.length; at++) words.setInt16(at * 2, Math.round(mix[at]!), true)
      target.set(new Uint8Array(words.buffer, offset, target.length))
    },
  )
}
