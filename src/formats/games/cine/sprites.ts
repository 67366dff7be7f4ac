/** ANI, ANM, MSK and SET: images with neither palette nor transparent colour. */
import { damaged, located, type RetroError } from '../../../io/errors.js'
import { checkImageSize, checkLimit } from '../../../io/limits.js'
import { largest, times } from '../../../io/numbers.js'
import { bigEndian, holdsText } from '../../../io/reader.js'
import { type ByteSource, readRange, readStart } from '../../../io/source.js'
import { checkImages } from '../../common/image-siblings.js'
import { extensionOf, type Resource } from './part.js'
import { interleavedPixels, maskPixels } from './planes.js'

export const STRIP_HEADER_BYTES = 22
const SET_HEADER_BYTES = 6
const SET_RECORD_BYTES = 16
const NIBBLE_TABLE_BYTES = 16

interface Coding {
  pixelsPerByte: number
  colours: 2 | 16 | 256
  /** What comes before the pixels. */
  tableBytes: number
  decode: (data: Buffer) => Uint8Array
}

function nibblePixels(data: Buffer): Uint8Array {
  return new Uint8Array((data.length - NIBBLE_TABLE_BYTES) * 2).map(
    (_, at) => data[(data[NIBBLE_TABLE_BYTES + (at >> 1)]! >> (at & 1 ? 0 : 4)) & 15]!,
  )
}

const MASK: Coding = {
  pixelsPerByte: 8,
  colours: 2,
  tableBytes: 0,
  decode: maskPixels,
}
const FOUR_PLANES: Coding = {
  pixelsPerByte: 2,
  colours: 16,
  tableBytes: 0,
  decode: data => interleavedPixels(data, 4),
}
const NIBBLES: Coding = {
  pixelsPerByte: 2,
  colours: 256,
  tableBytes: NIBBLE_TABLE_BYTES,
  decode: nibblePixels,
}
const EIGHT_PLANES: Coding = {
  pixelsPerByte: 1,
  colours: 256,
  tableBytes: 0,
  decode: data => interleavedPixels(data, 8),
}
const SET_CODINGS: Record<number, Coding> = { 1: MASK, 4: FOUR_PLANES, 5: NIBBLES }

export interface Sprite {
  width: number
  height: number
  coding: Coding
  offset: number
  size: number
}

export interface Sprites {
  isSet: boolean
  frames: Sprite[]
  /** Where the last of their data ends. */
  size: number
  /** Why each of a set's frames that had to be left out was. */
  losses: RetroError[]
}

const NO_SPRITE: Sprite = { width: 0, height: 0, coding: MASK, offset: 0, size: 0 }

function spriteAt(
  source: ByteSource,
  offset: number,
  rowBytes: number,
  height: number,
  coding: Coding,
): Sprite {
  const width = rowBytes * coding.pixelsPerByte
  const pixelBytes = rowBytes * height
  const size = pixelBytes && coding.tableBytes + pixelBytes
  checkImageSize(width, height)
  if (size > 0 && offset + size > source.size) {
    throw damaged(`the images are cut short: they need ${offset + size} bytes, of ${source.size}`)
  }
  return { width, height, coding, offset, size }
}

async function readSet(source: ByteSource, count: number, losses: RetroError[]): Promise<Sprite[]> {
  const tableEnd = SET_HEADER_BYTES + count * SET_RECORD_BYTES
  const table = bigEndian(await readStart(source, tableEnd), SET_HEADER_BYTES)
  return table.list(count, index => {
    const record = bigEndian(table.take(SET_RECORD_BYTES))
    try {
      return spriteAt(
        source,
        tableEnd + record.u32(),
        record.u16(),
        record.u16(),
        SET_CODINGS[record.u16()] ?? EIGHT_PLANES,
      )
    } catch (error) {
      losses.push(located(`frame ${index} is left out`, error))
      return NO_SPRITE
    }
  })
}

const countIn = (head: Buffer): number => bigEndian(head, holdsText(head, 'SET') ? 4 : 14).u16()

export async function frameCountOf({ bytes }: Resource): Promise<number> {
  return countIn(await readStart(bytes, STRIP_HEADER_BYTES))
}

/** The content decides: some .ANI files are sets. */
export async function readSprites(resource: Resource): Promise<Sprites> {
  const { bytes } = resource
  const head = await readStart(bytes, STRIP_HEADER_BYTES)
  const isSet = holdsText(head, 'SET')
  if (!isSet && extensionOf(resource) === 'SET') throw damaged('it lacks the magic number of a SET')
  const count = countIn(head)
  checkLimit('frames', count)
  const strip = (): Sprite[] => {
    const rowBytes = head.readUInt16BE(4)
    const height = head.readUInt16BE(6)
    const coding = extensionOf(resource) === 'MSK' ? MASK : FOUR_PLANES
    return times(count, index =>
      spriteAt(bytes, STRIP_HEADER_BYTES + index * rowBytes * height, rowBytes, height, coding),
    )
  }
  const losses: RetroError[] = []
  const frames = isSet ? await readSet(bytes, count, losses) : strip()
  checkImages(frames)
  return {
    isSet,
    frames,
    losses,
    size: largest(frames.map(frame => frame.size && frame.offset + frame.size)),
  }
}

export async function spritePixels(
  source: ByteSource,
  { coding, offset, size }: Sprite,
): Promise<Uint8Array> {
  return coding.decode(await readRange(source, offset, size))
}
