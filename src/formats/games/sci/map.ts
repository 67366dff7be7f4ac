/** The four layouts of a map, and the headers in the volumes that its entries lead to. */
import { unlessDamaged } from '../../../io/errors.js'
import { clamp, roundUp, times } from '../../../io/numbers.js'
import { littleEndian } from '../../../io/reader.js'
import { type ByteSource, readRange } from '../../../io/source.js'
import { isFiller } from '../../common/padding.js'
import { type ResourceId, Type } from './types.js'

export type Layout = 'A' | 'B' | 'C' | 'D'

export const STORED = 0
export const FIRST_DCL_METHOD = 18
const METHODS = [STORED, 1, 2, 3, 4, 18, 19, 20]
const END_OF_LIST = 0xffffffff
const END_OF_DIRECTORY = 0xff
const TYPE_MARK = 0x80
const LONGEST_HEADER = 13
/** SCI2 packs by this method, or not at all. */
const SCI2_METHOD = 32

export interface MapEntry extends ResourceId {
  volume: number
  offset: number
}

/** One way to read a map. */
export interface Reading {
  layout: Layout
  entries: MapEntry[]
  /** The map has just the length that this layout gives it. */
  isExactFit: boolean
}

export interface Header {
  packedSize: number
  size: number
  method: number
  dataOffset: number
}

export const hasDirectory = (layout: Layout): boolean => layout === 'C' || layout === 'D'

function readList(map: Buffer, layout: 'A' | 'B'): Reading {
  const offsetBits = layout === 'A' ? 26 : 28
  const entries: MapEntry[] = []
  const reader = littleEndian(map)
  while (reader.remaining >= 6) {
    const id = reader.u16()
    const place = reader.u32()
    if (place === END_OF_LIST) {
      return {
        layout,
        entries,
        isExactFit: reader.take(reader.remaining).every(byte => byte === 0xff || isFiller(byte)),
      }
    }
    entries.push({
      type: id >> 11,
      number: id & 0x7ff,
      volume: place >>> offsetBits,
      offset: place % 2 ** offsetBits,
    })
  }
  return { layout, entries, isExactFit: false }
}

/** The list of each type, if the map opens with a well-formed directory. */
function listsIn(map: Buffer): { type: number; list: Buffer }[] | undefined {
  const records: { type: number; start: number }[] = []
  for (let at = 0; records.at(-1)?.type !== END_OF_DIRECTORY; at += 3) {
    if (at + 3 > map.length || map[at]! < TYPE_MARK) return undefined
    records.push({ type: map[at]!, start: map.readUInt16LE(at + 1) })
  }
  const end = records.at(-1)!.start
  const isInOrder = records.every(
    ({ start }, index) => start >= (records[index - 1]?.start ?? 3 * records.length),
  )
  if (!isInOrder || end > map.length || !map.subarray(end).every(isFiller)) return undefined
  return records.slice(0, -1).map(({ type, start }, index) => ({
    type: type - TYPE_MARK,
    list: map.subarray(start, records[index + 1]!.start),
  }))
}

function readLists(lists: readonly { type: number; list: Buffer }[], layout: 'C' | 'D'): Reading {
  const entryBytes = layout === 'C' ? 6 : 5
  const entries = lists.flatMap(({ type, list }) =>
    times(Math.floor(list.length / entryBytes), index => {
      const number = list.readUInt16LE(index * entryBytes)
      const place = list.readUIntLE(index * entryBytes + 2, entryBytes - 2)
      return layout === 'C'
        ? { type, number, volume: place >>> 28, offset: place % 2 ** 28 }
        : { type, number, volume: 0, offset: 2 * place }
    }),
  )
  return { layout, entries, isExactFit: lists.every(({ list }) => list.length % entryBytes === 0) }
}

/** The readings that a map allows, in the order that settles a tie. */
export function readingsOf(map: Buffer): Reading[] {
  const lists = listsIn(map)
  const plain = [readList(map, 'A'), readList(map, 'B')]
  // Read as A, the volumes of B are 0, 4, 8 and so on. That decides only where the others are absent.
  const volumes = plain[0]!.entries.map(entry => entry.volume)
  if (volumes.some(volume => volume > 0) && volumes.every(volume => volume % 4 === 0)) {
    plain.reverse()
  }
  return [...(lists ? [readLists(lists, 'C'), readLists(lists, 'D')] : []), ...plain]
}

function readAt(volume: ByteSource, offset: number): Promise<Buffer | undefined> {
  const length = clamp(volume.size - offset, 0, LONGEST_HEADER)
  return unlessDamaged(() => readRange(volume, offset, length))
}

function parseHeader(
  bytes: Buffer | undefined,
  offset: number,
  isLong: boolean,
): (Header & ResourceId) | undefined {
  const idBytes = isLong ? 3 : 2
  if (!bytes || bytes.length < idBytes + 6 || !METHODS.includes(bytes.readUInt16LE(idBytes + 4))) {
    return undefined
  }
  const id = bytes.readUInt16LE(idBytes - 2)
  return {
    type: isLong ? bytes[0]! & ~TYPE_MARK : id >> 11,
    number: isLong ? id : id & 0x7ff,
    packedSize: bytes.readUInt16LE(idBytes),
    size: bytes.readUInt16LE(idBytes + 2),
    method: bytes.readUInt16LE(idBytes + 4),
    dataOffset: offset + idBytes + 6,
  }
}

/** The header that an entry leads to, if it repeats the entry's type and number. */
export async function headerOf(
  { type, number, offset }: MapEntry,
  layout: Layout,
  volume: ByteSource,
): Promise<Header | undefined> {
  const header = parseHeader(await readAt(volume, offset), offset, hasDirectory(layout))
  return header?.type === type && header.number === number ? header : undefined
}

/** SCI2 has map C, and headers with sizes of 32 bits. */
export async function leadsToSci2(
  { type, number, offset }: MapEntry,
  volume: ByteSource,
): Promise<boolean> {
  const bytes = await readAt(volume, offset)
  if (bytes?.length !== LONGEST_HEADER) return false
  return (
    (bytes[0]! & ~TYPE_MARK) === type &&
    bytes.readUInt16LE(1) === number &&
    [STORED, SCI2_METHOD].includes(bytes.readUInt16LE(11))
  )
}

/** Without a map, a volume is known by two headers in a row, or by one that fills it. */
export async function looksLikeVolume(volume: ByteSource): Promise<boolean> {
  for (const isLong of [false, true]) {
    const first = parseHeader(await readAt(volume, 0), 0, isLong)
    if (!first || first.size === 0 || first.type > Type.heap) continue
    const exactEnd = first.dataOffset + first.packedSize
    for (const end of [exactEnd - 4, exactEnd, roundUp(exactEnd, 2)]) {
      const next = parseHeader(await readAt(volume, end), end, isLong)
      if (end === volume.size || (next && next.size > 0 && next.type <= Type.heap)) return true
    }
  }
  return false
}
