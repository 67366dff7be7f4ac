/** Texts, messages, the strings of scripts and the parser's words, as lines. */
import type { Decoder } from '../../../io/code-pages.js'
import { damaged } from '../../../io/errors.js'
import { hex } from '../../../io/numbers.js'
import { littleEndian, untilNul } from '../../../io/reader.js'
import { messageLine, oneLine, textSibling } from '../../common/text-siblings.js'
import type { Sibling } from '../../format.js'
import { payloadOf, type Resource } from './types.js'

const STRINGS_BLOCK = 5
const LAST_BLOCK_KIND = 10
const OBJECT_MARK = 0x1234
const OLD_INDEX_BYTES = 52
const NEW_INDEX_BYTES = 510
/** By version: the sizes of the header and of a record. */
const MESSAGE_LAYOUTS: Partial<Record<number, [header: number, record: number]>> = {
  2: [6, 4],
  3: [8, 10],
  4: [10, 11],
  5: [10, 11],
}

export type LineReader = (bytes: Buffer, decode: Decoder) => Generator<string>

/** Strings that each end with a NUL, which the last may lack, with their offsets. */
function* stringsIn(
  bytes: Buffer,
  start = 0,
  end = bytes.length,
): Generator<[offset: number, text: Buffer]> {
  for (let at = start; at < Math.min(end, bytes.length);) {
    const text = untilNul(bytes.subarray(at, end))
    yield [at, text]
    at += text.length + 1
  }
}

function* linesByOffset(
  bytes: Buffer,
  start: number,
  end: number,
  decode: Decoder,
): Generator<string> {
  for (const [offset, text] of stringsIn(bytes, start, end)) {
    if (text.length > 0) yield messageLine(offset, decode(text))
  }
}

export function* textLines(bytes: Buffer, decode: Decoder): Generator<string> {
  let index = 0
  for (const [, text] of stringsIn(bytes)) {
    yield messageLine(index, decode(text))
    index++
  }
}

/** The places of the strings in a script's chain of blocks, if one runs from `start` to its end. */
export function stringBlocksIn(
  script: Buffer,
  start: number,
): [start: number, end: number][] | undefined {
  const blocks: [number, number][] = []
  for (let at = start; at + 2 <= script.length;) {
    const kind = script.readUInt16LE(at)
    if (kind === 0) return script.length - at <= 3 ? blocks : undefined
    const length = at + 4 <= script.length ? script.readUInt16LE(at + 2) : 0
    if (kind > LAST_BLOCK_KIND || length < 4) break
    if (kind === STRINGS_BLOCK) blocks.push([at + 4, at + length])
    at += length
  }
  return undefined
}

/** The earliest games have a number in front of the blocks. */
export function* scriptLines(bytes: Buffer, decode: Decoder): Generator<string> {
  for (const [start, end] of stringBlocksIn(bytes, 0) ?? stringBlocksIn(bytes, 2) ?? []) {
    yield* linesByOffset(bytes, start, end, decode)
  }
}

/** The strings follow the variables and the objects. */
export function* heapLines(bytes: Buffer, decode: Decoder): Generator<string> {
  const reader = littleEndian(bytes)
  const end = reader.u16()
  reader.skip(2 * reader.u16())
  while (reader.u16() === OBJECT_MARK) {
    const words = reader.u16()
    if (words < 2) {
      throw damaged(`the object before byte ${reader.position} of the heap has no size`)
    }
    reader.skip(2 * words - 4)
  }
  yield* linesByOffset(bytes, reader.position, end, decode)
}

export function* messageLines(bytes: Buffer, decode: Decoder): Generator<string> {
  const reader = littleEndian(bytes)
  const version = Math.floor(reader.u32() / 1000)
  const [headerBytes, recordBytes = 0] = MESSAGE_LAYOUTS[version] ?? []
  for (let count = headerBytes ? reader.skip(headerBytes - 6).u16() : 0; count > 0; count--) {
    const record = reader.take(recordBytes)
    const key = version === 2 ? [record[0], record[1], 0, 1] : record.subarray(0, 4)
    const talker = version === 2 ? 0 : record[4]
    const text = untilNul(bytes.subarray(record.readUInt16LE(version === 2 ? 2 : 5)))
    const reference = record.subarray(7, version >= 4 ? 10 : 7)
    const pointer = reference.some(Boolean) ? `\tsee ${reference.join(' ')}` : ''
    yield `${key.join(' ')}\t${talker}\t${oneLine(decode(text))}${pointer}`
  }
}

/** Each word keeps the start of the one before. Vocab 0 marks its last letter, and vocab 900 ends it with a NUL. */
export function* wordLines(bytes: Buffer, decode: Decoder, number: number): Generator<string> {
  const isNew = number !== 0 || bytes.subarray(0, OLD_INDEX_BYTES).every(byte => byte === 0)
  let word: Uint8Array = Buffer.alloc(0)
  for (let at = isNew ? NEW_INDEX_BYTES : OLD_INDEX_BYTES; at < bytes.length;) {
    const rest = bytes.subarray(at + 1)
    const last = rest.findIndex(byte => (isNew ? byte === 0 : byte >= 0x80))
    if (last < 0 || last + 4 > rest.length) return
    const letters = isNew
      ? rest.subarray(0, last)
      : rest.subarray(0, last + 1).map(byte => byte & 0x7f)
    word = Buffer.concat([word.subarray(0, bytes[at]), letters])
    const meaning = rest.readUIntBE(last + 1, 3)
    yield `${meaning & 0xfff}\t${hex(meaning >> 12, 3).toLowerCase()}\t${oneLine(decode(Buffer.from(word)))}`
    at += last + 5
  }
}

/** A text that would have no line is left out. */
export async function linesSibling(
  resource: Resource,
  read: LineReader,
  decode: Decoder,
): Promise<Sibling[]> {
  const lines = async (): Promise<Generator<string>> => read(await payloadOf(resource), decode)
  return (await lines()).next().done ? [] : [textSibling('.txt', lines)]
}
