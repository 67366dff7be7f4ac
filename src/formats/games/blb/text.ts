import type { Decoder } from '../../../io/code-pages.js'
import { littleEndian } from '../../../io/reader.js'
import { messageLine } from '../../common/text-siblings.js'

/** One line for each block. A block's own lines each end in NUL. */
export function* textLines(bytes: Buffer, decode: Decoder): Generator<string> {
  const reader = littleEndian(bytes)
  const offsets = reader.list(reader.u32(), () => reader.u32())
  const area = reader.take(reader.remaining)
  for (const [number, start] of offsets.entries()) {
    const isLast = number === offsets.length - 1
    const block = littleEndian(area, start).take(
      (offsets[number + 1] ?? Math.max(start, area.length)) - start,
    )
    const text = decode(block)
      .replace(/(?<!\0)\0+$/, '')
      .replaceAll('\0', '\n')
    // The last offset is an end mark, unless text follows it.
    if (text || !isLast) yield messageLine(number, text)
  }
}
