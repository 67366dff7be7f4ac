import type { Decoder } from '../../../../io/code-pages.js'
import { decimal, hex } from '../../../../io/numbers.js'
import type { ByteSource } from '../../../../io/source.js'
import { oneLine } from '../../../common/text-siblings.js'
import { type Cell, type Module, Period, readPatterns } from './module.js'

const SPECIAL_PERIODS: Record<number, string> = {
  0: '-',
  [Period.keep]: '-',
  [Period.stop]: 'stop',
}

function cellText({ period, instrument, effect, argument }: Cell): string {
  return `${(SPECIAL_PERIODS[period] ?? String(period)).padStart(5)} ${decimal(instrument, 2)} ${hex(effect, 1)}${hex(argument, 2)}`
}

export async function moduleLines(
  source: ByteSource,
  module: Module,
  decode: Decoder,
): Promise<string[]> {
  const lines = [module.timer === undefined ? `tempo ${module.tempo}` : `timer ${module.timer}`]
  module.instruments.forEach(({ name, words, volume, loopStart, loopLength }, index) => {
    if (name.length === 0) return
    lines.push(
      `instrument ${index + 1}: ${oneLine(decode(name)).trim()}, ${words * 2} bytes, volume ${volume}, loop ${loopStart}+${loopLength}`,
    )
  })
  lines.push(`order: ${module.orders.join(' ')}`)
  for (const [number, pattern] of (await readPatterns(source, module)).entries()) {
    lines.push(
      `pattern ${number}: row, then period, instrument, effect and argument for each channel`,
    )
    pattern.forEach((cells, row) => {
      if (cells.some(cell => Object.values(cell).some(Boolean))) {
        lines.push(`  ${decimal(row, 2)} ${cells.map(cellText).join(' |')}`)
      }
    })
  }
  return lines
}
