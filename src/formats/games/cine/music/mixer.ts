/** One pass through an Amiga module. Where each channel stands is worked out first, so any range stands alone. */
import { indexAt, sum, times } from '../../../../io/numbers.js'
import { type ByteSource, readAll } from '../../../../io/source.js'
import { fromScratch, type Store } from '../../../../io/store.js'
import { mapInTurn } from '../../../../io/tasks.js'
import { tracer } from '../../../../io/trace.js'
import type { Sound } from '../../../../media/values.js'
import { PAL_CLOCK } from '../samples.js'
import {
  periodOf,
  type Song,
  TICKS_PER_ROW,
  TIMER_CLOCK,
  USUAL_TIMER,
  type Voice,
  volumeOf,
} from './amiga.js'
import { type Cell, CHANNELS, type Module, Period, readSong, ROWS } from './module.js'

const trace = tracer('decode')

const RATE = 44_100
const FRAME_BYTES = 4
/** Two channels on a side, of 128 by 64 each, then just fill 16 bits. */
const GAIN = 2
const SIDES = [0, 1, 1, 0]
const MEMORY_PER_ROW = 400

/** A channel from one of its cells to the next. */
interface Stretch {
  start: number
  voice?: Voice
  samples?: Int8Array
  volume: number
  /** In bytes, as if the loop were written out. */
  position: number
  step: number
}

function framesPerRow({ timer = USUAL_TIMER }: Module): number {
  return (TICKS_PER_ROW * timer * RATE) / TIMER_CLOCK
}

function stretchesOf(
  cells: readonly Cell[],
  { module, voices }: Song,
  samples: readonly Int8Array[],
): Stretch[] {
  const stretches: Stretch[] = [{ start: 0, volume: 0, position: 0, step: 0 }]
  cells.forEach((cell, row) => {
    if (cell.period === Period.keep || cell.period + cell.instrument === 0) return
    const last = stretches.at(-1)!
    const start = Math.round(row * framesPerRow(module))
    const next = { ...last, start, position: last.position + (start - last.start) * last.step }
    const voice = voices[cell.instrument - 1]
    if (cell.period === Period.stop) next.voice = undefined
    else {
      if (voice?.length) {
        Object.assign(next, {
          voice,
          samples: samples[cell.instrument - 1],
          position: 0,
          volume: volumeOf(cell, voice),
        })
      }
      if (cell.period > 0) next.step = PAL_CLOCK / periodOf(cell, module) / RATE
    }
    stretches.push(next)
  })
  return stretches
}

/** Adds the frames from `from` up to `to`. `mix` starts at frame `first`, on the channel's side. */
function addStretch(
  mix: Int16Array,
  first: number,
  from: number,
  to: number,
  stretch: Stretch,
): void {
  const { voice, samples, volume, step } = stretch
  if (!voice || !samples || step === 0) return
  const { length, loopStart, loopLength } = voice
  for (let frame = from; frame < to; frame++) {
    const position = Math.floor(stretch.position + (frame - stretch.start) * step)
    if (position >= length && loopLength === 0) return
    mix[2 * (frame - first)]! +=
      samples[position < length ? position : loopStart + ((position - length) % loopLength)]! *
      volume *
      GAIN
  }
}

async function mixer(song: Song, size: number): Promise<ByteSource> {
  trace('mixing a module of %d orders', song.module.orders.length)
  const rows = await readSong(song.source, song.module)
  const samples = await mapInTurn(song.voices, async ({ data }) =>
    Int8Array.from(await readAll(data)),
  )
  const channels = times(CHANNELS, channel =>
    stretchesOf(
      rows.map(row => row[channel]!),
      song,
      samples,
    ),
  )
  return {
    size,
    readInto(target, offset) {
      const first = Math.floor(offset / FRAME_BYTES)
      const end = Math.ceil((offset + target.length) / FRAME_BYTES)
      const mix = new Int16Array(2 * (end - first))
      channels.forEach((stretches, channel) => {
        for (
          let index = indexAt(first, stretches.length, at => stretches[at]!.start), from = first;
          from < end;
          index++
        ) {
          const to = Math.min(end, stretches[index + 1]?.start ?? end)
          addStretch(mix.subarray(SIDES[channel]), first, from, to, stretches[index]!)
          from = to
        }
      })
      Buffer.from(mix.buffer).copy(target, 0, offset % FRAME_BYTES)
    },
  }
}

export function soundOf(song: Song, store: Store): Sound {
  const rows = song.module.orders.length * ROWS
  const size = Math.round(rows * framesPerRow(song.module)) * FRAME_BYTES
  const memory = rows * MEMORY_PER_ROW + sum(song.voices.map(voice => voice.data.size))
  const comment = song.module.timer
    ? undefined
    : 'The tempo is nominal: the module does not store one.'
  return {
    kind: 'sound',
    rate: RATE,
    bits: 16,
    channels: 2,
    comment,
    samples: fromScratch(
      size,
      store.scratch(memory, () => mixer(song, size)),
    ),
  }
}
