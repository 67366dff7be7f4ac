/** An Amiga module as a ProTracker one, which trackers and players open. */
import { be16, fixed, join } from '../../../../io/fields.js'
import { clamp, times } from '../../../../io/numbers.js'
import { concat } from '../../../../io/source.js'
import type { Store } from '../../../../io/store.js'
import type { Verbatim } from '../../../../media/values.js'
import { periodOf, type Song, TIMER_CLOCK, USUAL_TIMER, volumeOf } from './amiga.js'
import { type Cell, MAX_ORDERS, PATTERN_BYTES, Period, readPatterns } from './module.js'

const SLOTS = 31
const HEADER_BYTES = 1084
const HIGHEST_PERIOD = 0xfff
const Effect = { volume: 0xc, tempo: 0xf } as const
/** A tick of ProTracker lasts 2.5 s over the tempo. */
const TEMPO_CLOCK = 2.5 * TIMER_CLOCK
const EMPTY: Cell = { period: 0, instrument: 0, effect: 0, argument: 0 }

function converted(cell: Cell, { module, voices }: Song): Cell {
  if (cell.period === Period.keep) return { ...EMPTY }
  if (cell.period === Period.stop) return { ...EMPTY, effect: Effect.volume }
  const voice = voices[cell.instrument - 1]
  const plain = {
    ...EMPTY,
    period: Math.min(HIGHEST_PERIOD, periodOf(cell, module)),
    instrument: cell.instrument,
  }
  return voice && volumeOf(cell, voice) !== voice.volume
    ? { ...plain, effect: Effect.volume, argument: volumeOf(cell, voice) }
    : plain
}

async function encodePatterns(song: Song): Promise<Buffer> {
  const { source, module } = song
  const patterns = (await readPatterns(source, module)).map(rows =>
    rows.flat().map(cell => converted(cell, song)),
  )
  const first = patterns[module.orders[0]!]!
  const argument = clamp(Math.round(TEMPO_CLOCK / (module.timer ?? USUAL_TIMER)), 32, 255)
  Object.assign(first.find(cell => cell.effect === 0) ?? first[0]!, {
    effect: Effect.tempo,
    argument,
  })
  return join(
    patterns
      .flat()
      .map(({ period, instrument, effect, argument }) =>
        be16(period, (instrument << 12) | (effect << 8) | argument),
      ),
  )
}

function encodeHeader({ module: { instruments, orders }, voices }: Song, title: string): Buffer {
  const slots = times(SLOTS, index => {
    const { data, volume = 0, loopStart = 0, loopLength = 0 } = voices[index] ?? {}
    return join(
      fixed(instruments[index]?.name ?? '', 22),
      be16((data?.size ?? 0) / 2),
      0,
      volume,
      be16(loopStart / 2, loopLength / 2 || 1),
    )
  })
  return join(fixed(title, 20), slots, orders.length, 127, fixed(join(orders), MAX_ORDERS), 'M.K.')
}

export function protrackerModule(song: Song, title: string, store: Store): Verbatim {
  const size = HEADER_BYTES + song.module.patternCount * PATTERN_BYTES
  const front = store.bytes(size, async () =>
    join(encodeHeader(song, title), await encodePatterns(song)),
  )
  return { kind: 'file', bytes: concat([front, ...song.voices.map(voice => voice.data)]) }
}
