/** The maps and volumes of an SCI game. */
import { LZW_12, LZW1 } from '../compression/lzw.js'
import {
  FIRST_DCL_METHOD,
  hasDirectory,
  type Layout,
  type MapEntry,
} from '../formats/games/sci/map.js'
import type { ResourceId } from '../formats/games/sci/types.js'
import { MAIN_MAP } from '../formats/games/sci/volumes.js'
import { fixed, join, le16, le32 } from '../io/fields.js'
import { roundUp, startsOf } from '../io/numbers.js'
import { implode, packHuffman, packLzw } from './compressors.js'

export interface SciResource extends ResourceId {
  data: Buffer
  volume?: number
  method?: number
  /** For methods 3 and 4, the size that `data` is rebuilt to. */
  size?: number
}

export interface SciOptions {
  layout?: Layout
  /** The methods have their late meanings. That is so by default unless the layout is A. */
  isLate?: boolean
  /** Packed sizes are not 4 too large. That is so by default if the layout is D. */
  isExact?: boolean
}

function pack({ data, method = 0 }: SciResource, isLate: boolean): Buffer {
  if (method === 0) return data
  if (method >= FIRST_DCL_METHOD) return implode(data)
  if (method === (isLate ? 1 : 2)) return packHuffman(data)
  return packLzw(data, isLate ? LZW1 : LZW_12)
}

function writeMap(entries: readonly MapEntry[], layout: Layout): Buffer {
  if (!hasDirectory(layout)) {
    const rows = entries.map(({ type, number, volume, offset }) => [
      le16(type * 2048 + number),
      le32(volume * 2 ** (layout === 'A' ? 26 : 28) + offset),
    ])
    return join(rows.flat(), Buffer.alloc(6, 0xff))
  }
  const placeOf = ({ volume, offset }: MapEntry): Buffer =>
    layout === 'C' ? le32(volume * 2 ** 28 + offset) : le32(offset / 2).subarray(0, 3)
  const types = [...new Set(entries.map(entry => entry.type))].sort((a, b) => a - b)
  const lists = types.map(type =>
    join(
      entries
        .filter(entry => entry.type === type)
        .flatMap(entry => [le16(entry.number), placeOf(entry)]),
    ),
  )
  const starts = startsOf(
    lists.map(list => list.length),
    3 * (types.length + 1),
  )
  return join(
    [...types, 0x7f].flatMap((type, index) => [type + 0x80, le16(starts[index]!)]),
    lists,
  )
}

export function writeSci(
  resources: readonly SciResource[],
  options: SciOptions = {},
): Record<string, Buffer> {
  const { layout = 'A', isLate = layout !== 'A', isExact = layout === 'D' } = options
  const files: Record<string, Buffer> = {}
  const entries = resources.map(resource => {
    const { type, number, data, volume = 0, method = 0, size = data.length } = resource
    const name = MAIN_MAP.nameOfVolume(volume)
    const before = files[name] ?? Buffer.alloc(0)
    const offset = roundUp(before.length, layout === 'D' ? 2 : 1)
    const packed = pack(resource, isLate)
    const id = hasDirectory(layout) ? join(type + 0x80, le16(number)) : le16(type * 2048 + number)
    files[name] = join(
      fixed(before, offset),
      id,
      le16(packed.length + (isExact ? 0 : 4), size, method),
      packed,
    )
    return { type, number, volume, offset }
  })
  return { [MAIN_MAP.name]: writeMap(entries, layout), ...files }
}
