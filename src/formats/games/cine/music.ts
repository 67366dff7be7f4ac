/** SoundFX modules. They would need a synthesiser or other entries' samples, so they are listed. */
import type { Decoder } from '../../../io/code-pages.js'
import { decimal, hex, largest } from '../../../io/numbers.js'
import { bigEndian, holdsText, untilNul } from '../../../io/reader.js'
import { type ByteSource, readRange, readStart } from '../../../io/source.js'
import { oneLine } from '../../common/text-siblings.js'

const INSTRUMENTS = 15
const MOST_ORDERS = 128
const ROWS = 64
const CHANNELS = 4
const PATTERN_BYTES = ROWS * CHANNELS * 4
/** A standard module has its samples' sizes in front. */
const STANDARD_PREFIX = INSTRUMENTS * 4
const HEADER_BYTES = 600
const LONG_HEADER_BYTES = 2400
const SPECIAL_PERIODS: Record<number, string> = { 0: '-', 0xfffd: '-', 0xfffe: 'stop' }

interface Instrument {
  name: Buffer
  words: number
  volume: number
  loopStart: number
  loopLength: number
}

export interface Module {
  timing: string
  instruments: Instrument[]
  orders: number[]
  patternOffset: number
  patternCount: number
}

/** `undefined` if it is something else: these entries' names tell little. */
export async function readModule(source: ByteSource): Promise<Module | undefined> {
  if (source.size < HEADER_BYTES + PATTERN_BYTES) return undefined
  const head = await readStart(source, STANDARD_PREFIX + HEADER_BYTES)
  const start = holdsText(head, 'SONG', STANDARD_PREFIX) ? STANDARD_PREFIX : 0
  const isAmiga = holdsText(head, 'SONG', start)
  const exactFit = [HEADER_BYTES, LONG_HEADER_BYTES].find(
    bytes => (source.size - bytes) % PATTERN_BYTES === 0,
  )
  const patternOffset = isAmiga ? start + HEADER_BYTES : exactFit
  if (patternOffset === undefined) return undefined

  const reader = bigEndian(head, start + 20)
  const instruments = reader.list(INSTRUMENTS, index => {
    const [name, words, volume] = [untilNul(reader.take(22)), reader.u16(), reader.skip(1).u8()]
    return {
      name,
      words,
      volume: isAmiga ? volume : head[index]!,
      loopStart: reader.u16(),
      loopLength: reader.u16(),
    }
  })
  const [orderCount, tempo] = [reader.u8(), reader.u8()]
  if (orderCount < 1 || orderCount > MOST_ORDERS) return undefined
  const orders = [...reader.take(orderCount)]
  const patternCount = largest(orders) + 1
  if (patternOffset + patternCount * PATTERN_BYTES > source.size) return undefined
  if (!isAmiga && instruments.some(({ name }) => name.some(byte => byte < 0x20))) return undefined
  const timing = isAmiga ? `timer ${head.readUInt16BE(start + 4)}` : `tempo ${tempo}`
  return { timing, instruments, orders, patternOffset, patternCount }
}

export async function moduleLines(
  source: ByteSource,
  module: Module,
  decode: Decoder,
): Promise<string[]> {
  const lines = [module.timing]
  module.instruments.forEach(({ name, words, volume, loopStart, loopLength }, index) => {
    if (name.length === 0) return
    lines.push(
      `instrument ${index + 1}: ${oneLine(decode(name)).trim()}, ${words * 2} bytes, volume ${volume}, loop ${loopStart}+${loopLength}`,
    )
  })
  lines.push(`order: ${module.orders.join(' ')}`)

  const reader = bigEndian(
    await readRange(source, module.patternOffset, module.patternCount * PATTERN_BYTES),
  )
  for (let pattern = 0; pattern < module.patternCount; pattern++) {
    lines.push(
      `pattern ${pattern}: row, then period, instrument, effect and argument for each channel`,
    )
    for (let row = 0; row < ROWS; row++) {
      const cells = reader.list(CHANNELS, () => ({ period: reader.u16(), rest: reader.u16() }))
      if (cells.every(({ period, rest }) => period === 0 && rest === 0)) continue
      const texts = cells.map(
        ({ period, rest }) =>
          `${(SPECIAL_PERIODS[period] ?? String(period)).padStart(5)} ${decimal(rest >> 12, 2)} ${hex(rest & 0xfff, 3)}`,
      )
      lines.push(`  ${decimal(row, 2)} ${texts.join(' |')}`)
    }
  }
  return lines
}
