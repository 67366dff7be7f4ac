/** SoundFX modules, and the DOS games' variant of them. */
import { largest, times } from '../../../../io/numbers.js'
import { bigEndian, holdsText, untilNul } from '../../../../io/reader.js'
import { type ByteSource, readRange, readStart } from '../../../../io/source.js'
import { extensionOf, type Resource } from '../part.js'
import { nameOf } from '../usage.js'

const INSTRUMENTS = 15
export const MAX_ORDERS = 128
export const ROWS = 64
export const CHANNELS = 4
export const PATTERN_BYTES = ROWS * CHANNELS * 4
export const Period = { keep: 0xfffd, stop: 0xfffe } as const
/** A standard module has its samples' sizes in front. */
const STANDARD_PREFIX = INSTRUMENTS * 4
const HEADER_BYTES = 600
const LONG_HEADER_BYTES = 2400

export interface Instrument {
  name: Buffer
  words: number
  volume: number
  loopStart: number
  loopLength: number
}

export interface Module {
  /** Nothing is known of how the Atari ST plays its own. */
  machine: 'amiga' | 'dos' | 'unknown'
  /** Operation Stealth's pitches and tempo differ. */
  isStealth: boolean
  /** The Amiga's timer, which a few leftovers lack, and DOS's tempo. */
  timer: number | undefined
  tempo: number
  instruments: Instrument[]
  /** Where the samples follow the patterns, their sizes. */
  sampleSizes: number[] | undefined
  orders: number[]
  patternOffset: number
  patternCount: number
}

export interface Cell {
  period: number
  /** From 1, and 0 for none. */
  instrument: number
  effect: number
  argument: number
}

export function mayBeModule(resource: Resource): boolean {
  return ['DAT', 'MIG', ''].includes(extensionOf(resource))
}

/** DOS modules may begin with SONG too, so the instruments' names and the surroundings go first. */
function machineOf(
  instruments: readonly Instrument[],
  hasMagic: boolean,
  isDos: boolean,
): Module['machine'] {
  const anyEndsIn = (extensions: RegExp): boolean =>
    instruments.some(({ name }) => extensions.test(nameOf(name)))
  if (anyEndsIn(/\.(H32|INS|ADL|HP)$/)) return 'dos'
  if (anyEndsIn(/\.(AMI|SND)$/)) return 'amiga'
  if (isDos) return 'dos'
  return hasMagic ? 'amiga' : 'unknown'
}

/** `undefined` if it is something else: these entries' names tell little. */
export async function readModule(source: ByteSource, isDos = false): Promise<Module | undefined> {
  if (source.size < HEADER_BYTES + PATTERN_BYTES) return undefined
  const head = await readStart(source, STANDARD_PREFIX + HEADER_BYTES)
  const start = holdsText(head, 'SONG', STANDARD_PREFIX) ? STANDARD_PREFIX : 0
  const hasMagic = holdsText(head, 'SONG', start)
  const reader = bigEndian(head, start + 20)
  const instruments = reader.list(INSTRUMENTS, () => ({
    name: untilNul(reader.take(22)),
    words: reader.u16(),
    volume: reader.skip(1).u8(),
    loopStart: reader.u16(),
    loopLength: reader.u16(),
  }))
  const orderCount = reader.u8()
  const tempo = reader.u8()
  if (orderCount < 1 || orderCount > MAX_ORDERS) return undefined
  if (!hasMagic && instruments.some(({ name }) => name.some(byte => byte < 0x20))) return undefined
  const orders = [...reader.take(orderCount)]
  const patternCount = largest(orders) + 1

  const machine = start > 0 ? 'amiga' : machineOf(instruments, hasMagic, isDos)
  const exactFit = [HEADER_BYTES, LONG_HEADER_BYTES].find(
    bytes => (source.size - bytes) % PATTERN_BYTES === 0,
  )
  const patternOffset =
    hasMagic && (machine === 'amiga' || !exactFit) ? start + HEADER_BYTES : exactFit
  if (patternOffset === undefined || patternOffset + patternCount * PATTERN_BYTES > source.size) {
    return undefined
  }
  return {
    machine,
    isStealth: machine === 'amiga' ? hasMagic && start === 0 : patternOffset === LONG_HEADER_BYTES,
    timer: (machine === 'amiga' && head.readUInt16BE(start + 4)) || undefined,
    tempo,
    instruments:
      machine === 'amiga'
        ? instruments
        : instruments.map((each, index) => ({ ...each, volume: head[index]! })),
    sampleSizes: start > 0 ? times(INSTRUMENTS, index => head.readUInt32BE(4 * index)) : undefined,
    orders,
    patternOffset,
    patternCount,
  }
}

/** Each pattern's rows, each of a cell for each channel. */
export async function readPatterns(
  source: ByteSource,
  { patternOffset, patternCount }: Module,
): Promise<Cell[][][]> {
  const reader = bigEndian(await readRange(source, patternOffset, patternCount * PATTERN_BYTES))
  const readCell = (): Cell => {
    const period = reader.u16()
    const rest = reader.u16()
    return { period, instrument: rest >> 12, effect: (rest >> 8) & 15, argument: rest & 0xff }
  }
  return reader.list(patternCount, () => reader.list(ROWS, () => reader.list(CHANNELS, readCell)))
}

/** The rows of one pass through the song. */
export async function readSong(source: ByteSource, module: Module): Promise<Cell[][]> {
  const patterns = await readPatterns(source, module)
  return module.orders.flatMap(order => patterns[order]!)
}
