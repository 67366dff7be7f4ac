import { hex } from '../../../io/numbers.js'
import { type ByteReader, littleEndian } from '../../../io/reader.js'
import { KNOWN_ITEMS } from './ids.js'

type Parser = (reader: ByteReader) => object

const point: Parser = reader => ({ x: reader.s16(), y: reader.s16() })
const rectangle: Parser = reader => ({
  x1: reader.s16(),
  y1: reader.s16(),
  x2: reader.s16(),
  y2: reader.s16(),
})

function listOf(item: Parser): Parser {
  return reader => reader.list(reader.u16(), () => item(reader))
}

const KINDS: Record<number, [name: string, parse: Parser]> = {
  1: ['point', point],
  2: ['points', listOf(point)],
  3: ['hitRectangles', listOf(reader => ({ ...rectangle(reader), hitType: reader.u16() }))],
  4: [
    'messages',
    listOf(reader => ({ message: hex(reader.u32(), 8), value: hex(reader.u32(), 8) })),
  ],
  5: [
    'subRectangles',
    listOf(reader => ({
      ...rectangle(reader),
      listHash: hex(reader.u32(), 8),
      messages: reader.u16(),
    })),
  ],
  6: ['region', reader => ({ ...rectangle(reader), subRectangles: reader.u16() })],
  7: ['rectangles', listOf(rectangle)],
}

/** One record for each item. An item of an unknown kind gives only its offset. */
export function* sceneRecords(bytes: Buffer): Generator<object> {
  const reader = littleEndian(bytes)
  const items = reader.list(reader.u16(), () => ({
    id: reader.u32(),
    offset: reader.u16(),
    kind: reader.u16(),
  }))
  for (const { id, offset, kind } of items) {
    const known = KINDS[kind]
    const item = { name: hex(id, 8), label: KNOWN_ITEMS.get(id), kind }
    if (!known) yield { ...item, offset }
    else yield { ...item, [known[0]]: known[1](littleEndian(bytes, reader.position + offset)) }
  }
}
