/** A resource's payload. No file states a version, so what the sizes and the methods mean is told from all the headers. */
import { explodeStart } from '../../../compression/dcl.js'
import { unpackHuffman } from '../../../compression/huffman.js'
import { LZW_12, LZW1, unpackLzw } from '../../../compression/lzw.js'
import { damaged } from '../../../io/errors.js'
import { type ByteSource, readAll, slice } from '../../../io/source.js'
import type { Store } from '../../../io/store.js'
import { FIRST_DCL_METHOD, type Header, STORED } from './map.js'
import { rebuildPicture, rebuildView } from './rebuild.js'
import { Type } from './types.js'
import type { MapScan } from './volumes.js'

export interface Packing {
  /** The packed size is the data's length, and not that plus 4. Such games have the graphics of SCI1.1. */
  isExact: boolean
  /** Method 1 is Huffman and 2 is LZW1, where early games have LZW and Huffman. */
  isLate: boolean
}

type Unpack = (packed: Buffer, size: number) => Buffer

const EARLY: Partial<Record<number, Unpack>> = {
  1: (packed, size) => unpackLzw(packed, size, LZW_12),
  2: unpackHuffman,
}

const LATE: Partial<Record<number, Unpack>> = {
  1: unpackHuffman,
  2: (packed, size) => unpackLzw(packed, size, LZW1),
  3: (packed, size) => rebuildView(unpackLzw(packed, size, LZW1, true), size),
  4: (packed, size) => rebuildPicture(unpackLzw(packed, size, LZW1, true), size),
}

function unpackDcl(packed: Buffer, size: number): Buffer {
  const bytes = explodeStart(packed, size)
  if (bytes.length < size) {
    throw damaged(`the DCL stream ends after ${bytes.length} of ${size} bytes`)
  }
  return bytes
}

export function packingOf({ layout, entries, headers }: MapScan): Packing {
  const good = entries.flatMap(({ type }, index) =>
    headers[index] ? { isPicture: type === Type.picture, header: headers[index] } : [],
  )
  const count = (test: (header: Header, isPicture: boolean) => boolean): number =>
    good.filter(each => test(each.header, each.isPicture)).length
  const hasEqualSizes =
    count(({ method, packedSize, size }) => method === STORED && packedSize === size) >
    count(({ method }) => method === STORED) / 2
  const hasDcl = count(({ method }) => method >= FIRST_DCL_METHOD) > 0
  // Early games pack only pictures by Huffman's method.
  const lateSigns = count(({ method }, isPicture) => method > 2 || (method === 2 && !isPicture))
  const earlySigns = count(({ method }, isPicture) => method === 1 && !isPicture)
  return {
    isExact: layout === 'D' || (layout === 'C' && (hasDcl || hasEqualSizes)),
    isLate: layout !== 'A' || lateSigns > earlySigns,
  }
}

export function payloadBytes(
  volume: ByteSource,
  { method, packedSize, size, dataOffset }: Header,
  { isExact, isLate }: Packing,
  store: Store,
): ByteSource {
  if (method === STORED || size === 0) return slice(volume, dataOffset, size)
  const packed = slice(volume, dataOffset, Math.max(0, isExact ? packedSize : packedSize - 4))
  const unpack =
    (isLate ? LATE : EARLY)[method] ?? (method >= FIRST_DCL_METHOD ? unpackDcl : LATE[method]!)
  return store.bytes(size, async () => unpack(await readAll(packed), size))
}
