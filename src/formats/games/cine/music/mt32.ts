/** A DOS module as the game's MT-32 driver sends it, with note-offs, volumes and names added for other players. */
import { fixed, join } from '../../../../io/fields.js'
import { sum, times } from '../../../../io/numbers.js'
import { type ByteSource, readStart } from '../../../../io/source.js'
import { mapInTurn } from '../../../../io/tasks.js'
import { Message, type Music, type MusicEvent } from '../../../../media/values.js'
import { STRIP_HEADER_BYTES } from '../sprites.js'
import { nameOf } from '../usage.js'
import { type Cell, CHANNELS, type Instrument, type Module, readSong } from './module.js'

const TICK_MICROSECONDS = 9155
const ROWS_PER_BEAT = 4
const MIDI_TICKS_PER_ROW = 24
const FIRST_TIMBRE = 0x80
const TIMBRE_BYTES = 246
const LOUDEST = 100
const Control = { volume: 0x07, allNotesOff: 0x7b } as const

/** The driver's own table, which is a little out of tune in places: eight octaves of twelve. */
const PERIODS = `
  3822 3607 3405 3212 3033 2863 2702 2551 2407 2272 2145 2024
  1911 1803 1702 1607 1516 1431 1351 1275 1203 1136 1072 1012
   955  901  851  803  758  715  675  637  601  568  536  506
   477  450  425  401  379  357  337  318  300  284  268  253
   238  225  212  200  189  178  168  159  150  142  134  126
   119  112  106  100   94   89   84   79   75   71   67   63
    59   56   53   50   47   44   42   39   37   35   33   31
    29   28   26   25   23   22   21   19   18   17   16   15`
  .trim()
  .split('\n')
  .map(row => row.trim().split(/ +/).map(Number))

function keyOf(period: number): number {
  const octave = PERIODS.slice(1).filter(row => period <= row[0]!).length
  return 12 * octave + Math.min(11, PERIODS[octave]!.filter(each => each > period).length) + 12
}

/** Roland's message that writes to the synthesiser's memory. */
function writing(address: number[], data: Iterable<number>): Uint8Array {
  const bytes = [...address, ...data].map(byte => byte & 0x7f)
  return join(0x41, 0x10, 0x16, 0x12, bytes, -sum(bytes) & 0x7f)
}

function selection(
  tick: number,
  channel: number,
  index: number,
  { name, volume }: Instrument,
  patch: Buffer | undefined,
): MusicEvent[] {
  const level = volume > LOUDEST ? 0 : volume
  const events: MusicEvent[] = [
    { tick, text: nameOf(name) },
    {
      tick,
      message: [
        Message.control | (channel + 1),
        Control.volume,
        Math.round((level * 127) / LOUDEST),
      ],
    },
  ]
  const first = patch?.[0]
  if (first === undefined) return events
  const voice = first < FIRST_TIMBRE ? [first >> 6, first & 63] : [2, index]
  const settings = [...voice, 0x18, 0x32, 0x0c, 0x03, 0x01, 0x00, level, 0x07, 0, 0, 0, 0, 0, 0]
  return [{ tick, exclusive: writing([0x03, 0x00, 16 * channel], settings) }, ...events]
}

/** A note lasts until the channel's next. */
function channelEvents(
  cells: readonly Cell[],
  channel: number,
  { instruments }: Module,
  patches: readonly (Buffer | undefined)[],
): MusicEvent[] {
  const events: MusicEvent[] = []
  let selected = 0
  let key: number | undefined
  const send = (row: number, status: number, ...data: number[]): void => {
    events.push({ tick: row * MIDI_TICKS_PER_ROW, message: [status | (channel + 1), ...data] })
  }
  cells.forEach(({ instrument, period }, row) => {
    if (instrument > 0 && instrument !== selected) {
      selected = instrument
      events.push(
        ...selection(
          row * MIDI_TICKS_PER_ROW,
          channel,
          instrument - 1,
          instruments[instrument - 1]!,
          patches[instrument - 1],
        ),
      )
    }
    if (period === 0 || period > 0x7fff) return
    if (key !== undefined) send(row, Message.noteOff, key, 0)
    send(row, Message.control, Control.allNotesOff, 0)
    key = keyOf(period)
    send(row, Message.noteOn, key, 127)
  })
  if (key !== undefined) send(cells.length, Message.noteOff, key, 0)
  return events
}

/** `patchFiles` has each instrument's H32, where that is at hand. */
export function musicOf(
  source: ByteSource,
  module: Module,
  patchFiles: readonly (ByteSource | undefined)[],
): Music {
  const { isStealth, tempo } = module
  const delay = Math.max(
    0,
    Math.floor((isStealth ? (244 - tempo) * 109 : (252 - tempo) * 110) / 1060),
  )
  const skipped = isStealth ? STRIP_HEADER_BYTES : 0
  return {
    kind: 'music',
    ticksPerBeat: ROWS_PER_BEAT * MIDI_TICKS_PER_ROW,
    beatMicroseconds: ROWS_PER_BEAT * (delay + 1) * TICK_MICROSECONDS,
    async tracks() {
      const rows = await readSong(source, module)
      const patches = await mapInTurn(
        patchFiles,
        async file => file && (await readStart(file, skipped + 1 + TIMBRE_BYTES)).subarray(skipped),
      )
      const timbres = patches.flatMap((patch, index) =>
        patch && patch[0]! >= FIRST_TIMBRE
          ? {
              tick: 0,
              exclusive: writing([0x08, 2 * index, 0x00], fixed(patch.subarray(1), TIMBRE_BYTES)),
            }
          : [],
      )
      const channels = times(CHANNELS, channel =>
        channelEvents(
          rows.map(row => row[channel]!),
          channel,
          module,
          patches,
        ),
      )
      return [timbres, ...channels].map(events => ({
        events,
        end: rows.length * MIDI_TICKS_PER_ROW,
      }))
    },
  }
}
