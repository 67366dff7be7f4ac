/** What the Amiga's player makes of a module's instruments and cells. */
import { type ByteSource, fromBytes, slice } from '../../../../io/source.js'
import type { Cell, Instrument, Module } from './module.js'

export const TIMER_CLOCK = 709_379
export const USUAL_TIMER = 14_565
export const TICKS_PER_ROW = 6
const LONGEST_SAMPLE = 2 * 0xffff
const SHORTEST_RUN = 4
const Effect = { louder: 5, softer: 6 } as const

/** In bytes, cut to the data that exists. A loop of no length is silence. */
export interface Voice {
  data: ByteSource
  /** How much of it is played before the loop. */
  length: number
  loopStart: number
  loopLength: number
  volume: number
}

export interface Song {
  source: ByteSource
  module: Module
  voices: Voice[]
}

export function voiceOf(
  { words, loopStart, loopLength, volume }: Instrument,
  sample: ByteSource | undefined,
): Voice {
  const size = Math.min((sample?.size ?? 0) & ~1, LONGEST_SAMPLE)
  // Players disagree on the unit of the loop's start. It is words, unless only bytes fit.
  const isInBytes = loopStart + 2 * loopLength <= size && 2 * (loopStart + loopLength) > size
  const start = isInBytes ? loopStart & ~1 : 2 * loopStart
  const length = Math.min(2 * words, size)
  const looped = Math.min(2 * loopLength, size - start)
  return {
    data: sample ? slice(sample, 0, size) : fromBytes(Buffer.alloc(0)),
    length: length < SHORTEST_RUN ? 0 : length,
    loopStart: looped < SHORTEST_RUN ? 0 : start,
    loopLength: looped < SHORTEST_RUN ? 0 : looped,
    volume: Math.min(volume, 64),
  }
}

/** The volume that a cell with an instrument sets. */
export function volumeOf({ effect, argument }: Cell, { volume }: Voice): number {
  if (effect === Effect.louder) return Math.min(63, volume + argument)
  return effect === Effect.softer ? Math.max(0, volume - argument) : volume
}

/** Operation Stealth plays an octave lower than it writes. */
export function periodOf({ period }: Cell, { isStealth }: Module): number {
  return isStealth ? 2 * period : period
}
