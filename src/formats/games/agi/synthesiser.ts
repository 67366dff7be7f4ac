/**
 * The SN76496 sound chip. Each tick is a function of its own time, so any range stands alone.
 * The voices write only their changes of level, and one pass adds those up.
 */
import { indexAt, startsOf, sum, times } from '../../../io/numbers.js'
import type { ByteSource } from '../../../io/source.js'
import { tracer } from '../../../io/trace.js'

const trace = tracer('decode')

export const RATE = 44_100
const SAMPLES_PER_TICK = RATE / 60
export const BYTES_PER_TICK = SAMPLES_PER_TICK * 2
export const TONE_CLOCK = 3_579_545 / 32
export const SILENT = 15
/** By attenuation. Four voices at their loudest stay below full scale. */
const AMPLITUDES = times(16, step => (step === SILENT ? 0 : Math.round(6000 * 10 ** (-step / 10))))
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

// Working space for one tick, which is mixed and copied out without a pause. Sample n's change
// is at n + 1, with room on both sides for edges that lie just outside.
const changes = new Int32Array(SAMPLES_PER_TICK + 4)
const samples = new Int16Array(SAMPLES_PER_TICK)
const sampleBytes = Buffer.from(samples.buffer)

const cyclesPerSample = ({ divisor }: Note): number =>
  divisor === 0 ? 0 : TONE_CLOCK / divisor / RATE

class Voice {
  /** How many cycles a tone has been through when each note starts. The phase never jumps. */
  private readonly cycles: number[]
  private index = 0

  constructor(private readonly notes: readonly Note[]) {
    this.cycles = startsOf(
      notes.map(note => (note.end - note.start) * SAMPLES_PER_TICK * cyclesPerSample(note)),
    )
  }

  /** The last note stays set after its end. */
  noteAt(tick: number): Note | undefined {
    const { notes } = this
    const last = notes[this.index]
    if (last && (tick < last.start || tick >= last.end)) {
      this.index = indexAt(tick, notes.length, index => notes[index]!.start)
    }
    return notes[this.index]
  }

  soundingAt(tick: number): Note | undefined {
    const note = this.noteAt(tick)
    return note && tick < note.end && note.attenuation !== SILENT ? note : undefined
  }

  cyclesAt(tick: number): number {
    const note = this.noteAt(tick)
    return note
      ? this.cycles[this.index]! + (tick - note.start) * SAMPLES_PER_TICK * cyclesPerSample(note)
      : 0
  }
}

/** Each edge is spread over two samples (PolyBLEP), or its overtones would fold back. */
function addSquare(amplitude: number, phase: number, step: number): void {
  const halfPeriod = 0.5 / step
  // From one sample before the tick, whose edge still reaches into it.
  const halves = Math.floor(2 * (phase - step))
  let height = halves & 1 ? 2 * amplitude : -2 * amplitude
  changes[0]! -= height >> 1
  for (
    let time = 1 + ((halves + 1) / 2 - phase) / step;
    time < SAMPLES_PER_TICK + 1;
    time += halfPeriod
  ) {
    const at = time | 0
    const late = time - at
    const before = (0.5 * height * (1 - late) * (1 - late)) | 0
    const after = (0.5 * height * late * late) | 0
    changes[at]! += before
    changes[at + 1]! += height - before - after
    changes[at + 2]! += after
    height = -height
  }
}

/** For tones so high that every overtone lies beyond what the sample rate can hold. */
function addSine(amplitude: number, phase: number, step: number): void {
  for (let at = 0, before = 0; at < SAMPLES_PER_TICK; at++) {
    const level = Math.round(
      (amplitude * Math.sin(2 * Math.PI * (phase + at * step)) * 4) / Math.PI,
    )
    changes[at + 1]! += level - before
    before = level
  }
}

function addTone(voice: Voice, tick: number): boolean {
  const note = voice.soundingAt(tick)
  const step = note ? cyclesPerSample(note) : 0
  if (!note || step === 0 || step >= 1 / 2) return false
  const add = step > 1 / 6 ? addSine : addSquare
  add(AMPLITUDES[note.attenuation]!, voice.cyclesAt(tick) % 1, step)
  return true
}

/** One period of the shift register's output, with its mean taken off. */
function noiseLevels(isWhite: boolean): Float32Array {
  const levels: number[] = []
  let register = 0x4000
  do {
    levels.push(register & 1 ? 1 : -1)
    register = (register >> 1) | (((isWhite ? register ^ (register >> 1) : register) & 1) << 14)
  } while (register !== 0x4000)
  const mean = sum(levels) / levels.length
  return Float32Array.from(levels, level => (level - mean) / (1 + Math.abs(mean)))
}

const noiseTables: Float32Array[] = []

/** The register starts anew with each note. A sample is its mean output over that sample's time. */
function addNoise(voice: Voice, third: Voice, tick: number): boolean {
  const note = voice.soundingAt(tick)
  if (!note) return false
  const rate = note.control & 3
  const shiftsAt = (time: number): number =>
    rate === FOLLOW_THIRD_VOICE ? third.cyclesAt(time) : (time / 60) * (TONE_CLOCK / (16 << rate))
  const step = (shiftsAt(tick + 1) - shiftsAt(tick)) / SAMPLES_PER_TICK
  if (step < 1e-9) return false
  const isWhite = (note.control & WHITE_NOISE) !== 0
  noiseTables[Number(isWhite)] ??= noiseLevels(isWhite)
  const levels = noiseTables[Number(isWhite)]!
  const amplitude = AMPLITUDES[note.attenuation]!
  const shifts = shiftsAt(tick) - shiftsAt(note.start)
  let index = Math.floor(shifts) % levels.length
  let level = (amplitude * levels[index]!) | 0
  changes[0]! += level
  for (let time = 1 + (1 - (shifts % 1)) / step; time < SAMPLES_PER_TICK + 1; time += 1 / step) {
    index++
    if (index === levels.length) index = 0
    const height = ((amplitude * levels[index]!) | 0) - level
    const at = time | 0
    const after = (height * (time - at)) | 0
    changes[at]! += height - after
    changes[at + 1]! += after
    level += height
  }
  return true
}

function addUp(): void {
  // Three at a step, which a tick's samples divide by.
  for (let at = 0, level = changes[0]!; at < SAMPLES_PER_TICK; at += 3) {
    level = (level + changes[at + 1]!) | 0
    samples[at] = level
    level = (level + changes[at + 2]!) | 0
    samples[at + 1] = level
    level = (level + changes[at + 3]!) | 0
    samples[at + 2] = level
  }
  changes.fill(0)
}

/** `size` bytes of 16-bit samples for three lists of tones and one of noise. */
export function synthesise(notes: readonly Note[][], size: number): ByteSource {
  trace('synthesising up to %d ticks', size / BYTES_PER_TICK)
  const [first, second, third, noise] = times(4, voice => new Voice(notes[voice] ?? [])) as [
    Voice,
    Voice,
    Voice,
    Voice,
  ]
  return {
    size,
    readInto(target, offset) {
      let wasSilent = false
      let tick = Math.floor(offset / BYTES_PER_TICK)
      for (
        let at = tick * BYTES_PER_TICK - offset;
        at < target.length;
        at += BYTES_PER_TICK, tick++
      ) {
        const heard =
          +addTone(first, tick) +
          +addTone(second, tick) +
          +addTone(third, tick) +
          +addNoise(noise, third, tick)
        if (heard > 0) addUp()
        else if (!wasSilent) samples.fill(0)
        wasSilent = heard === 0
        if (at >= 0 && at + BYTES_PER_TICK <= target.length) target.set(sampleBytes, at)
        else sampleBytes.copy(target, Math.max(at, 0), Math.max(-at, 0))
      }
    },
  }
}
