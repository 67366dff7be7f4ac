import { crc32, deflateSync } from 'node:zlib'
import { be32, fixed, join, put } from '../io/fields.js'
import { perKey } from '../io/memo.js'
import { clamp } from '../io/numbers.js'
import { bigEndian, holdsText } from '../io/reader.js'
import { yieldToLoop } from '../io/tasks.js'
import { tracer } from '../io/trace.js'
import { channelsOf, type Palette, paletteFromBytes } from './palette.js'
import type { Image } from './values.js'

const trace = tracer('decode')

const SIGNATURE = '\x89PNG\r\n\x1a\n'
const CHUNK_OVERHEAD = 12
const HEADER_BYTES = 13
const INDEXED = 3
const ORIGIN_KEYWORD = 'Palette\0'
const ORIGIN_BYTES = 80
const STORED_BLOCK_BYTES = 0xffff
const STORED_BLOCK_OVERHEAD = 5
/** Below this, a loop is quicker than a call. */
const MIN_WIDTH_FOR_COPY = 64
const ZLIB_HEADER = Buffer.of(0x78, 0x01)

function chunk(type: string, data: Uint8Array): Buffer {
  const body = join(type, data)
  return join(be32(data.length), body, be32(crc32(body)))
}

const END = chunk('IEND', Buffer.alloc(0))
const START = join(SIGNATURE, chunk('IHDR', join(be32(0, 0), 8, INDEXED, 0, 0, 0)))
const DATA_START = join(be32(0), 'IDAT', ZLIB_HEADER)
const chunksByPalette = perKey<Palette, [], Map<number, Buffer>>(() => new Map())

/** Thousands of small sprites share one palette, and its chunks would be most of their work. */
function paletteChunks({ colours, transparent, guessed }: Image, palette: Palette): Buffer {
  const kept = chunksByPalette(palette)
  const key = 4 * colours + (transparent ? 2 : 0) + (guessed ? 1 : 0)
  if (!kept.has(key)) {
    kept.set(
      key,
      join(
        chunk('PLTE', channelsOf(palette, colours, 0, 3)),
        transparent ? chunk('tRNS', channelsOf(palette, colours, 3, 1)) : [],
        guessed
          ? chunk('tEXt', join(ORIGIN_KEYWORD, fixed(palette.origin ?? '', ORIGIN_BYTES, 0x20)))
          : [],
      ),
    )
  }
  return kept.get(key)!
}

/** Writes all that comes before the pixels, and tells where that ends. */
function putPreamble(png: Buffer, image: Image, palette: Palette): number {
  const type = SIGNATURE.length + 4
  const checksum = START.length - 4
  png.set(START)
  png.writeUInt32BE(image.height, png.writeUInt32BE(image.width, type + 4))
  png.writeUInt32BE(crc32(png.subarray(type, checksum)), checksum)
  return put(png, START.length, paletteChunks(image, palette))
}

/** Each row has a filter byte in front. */
function scanlineBytes({ width, height }: Image): number {
  return (width + 1) * height
}

function storedStreamBytes(image: Image): number {
  const data = scanlineBytes(image)
  return (
    ZLIB_HEADER.length + Math.ceil(data / STORED_BLOCK_BYTES) * STORED_BLOCK_OVERHEAD + data + 4
  )
}

function preambleBytes(image: Image): number {
  return (
    SIGNATURE.length +
    (CHUNK_OVERHEAD + HEADER_BYTES) +
    (CHUNK_OVERHEAD + image.colours * 3) +
    (image.transparent ? CHUNK_OVERHEAD + image.colours : 0) +
    (image.guessed ? CHUNK_OVERHEAD + ORIGIN_KEYWORD.length + ORIGIN_BYTES : 0)
  )
}

export function pngSize(image: Image): number {
  return preambleBytes(image) + CHUNK_OVERHEAD + storedStreamBytes(image) + END.length
}

/** Fills `target` with the scanlines from byte `offset` on. */
function copyScanlines(pixels: Uint8Array, width: number, target: Buffer, offset: number): void {
  let row = Math.floor(offset / (width + 1))
  for (let at = 0, column = offset % (width + 1); at < target.length; row++, column = 0) {
    if (column === 0) target[at++] = 0
    const from = row * width + Math.max(0, column - 1)
    const end = Math.min((row + 1) * width, from + target.length - at)
    if (width < MIN_WIDTH_FOR_COPY) {
      for (let pixel = from; pixel < end; pixel++) target[at++] = pixels[pixel]!
    } else at = put(target, at, new Uint8Array(pixels.buffer, pixels.byteOffset + from, end - from))
  }
}

function adler32(bytes: Uint8Array, before: number): number {
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  let low = before & 0xffff
  let high = before >>> 16
  for (let at = 0; at < bytes.length; low %= 65521, high %= 65521) {
    // The most bytes after which the sums still fit in 31 bits.
    const end = Math.min(bytes.length, at + 3800)
    // Four bytes a step: each product has their plain or weighted sum in its upper half.
    for (; at + 4 <= end; at += 4) {
      const word = words.getInt32(at, true)
      const even = word & 0xff00ff
      const odd = (word >> 8) & 0xff00ff
      high = (high + (low << 2) + ((Math.imul(even, 0x40002) + Math.imul(odd, 0x30001)) >>> 16)) | 0
      low = (low + (Math.imul(even + odd, 0x10001) >>> 16)) | 0
    }
    for (; at < end; at++) {
      low = (low + bytes[at]!) | 0
      high = (high + low) | 0
    }
  }
  return ((high << 16) | low) >>> 0
}

/** A PNG of exactly `pngSize(image)` bytes: its deflate blocks are stored, not compressed. */
export async function encodePng(image: Image): Promise<Buffer> {
  trace('drawing a PNG of %d by %d', image.width, image.height)
  const { pixels, palette } = await image.draw()
  const png = Buffer.allocUnsafe(pngSize(image))
  const dataChunk = putPreamble(png, image, palette)
  let at = put(png, dataChunk, DATA_START)
  png.writeUInt32BE(storedStreamBytes(image), dataChunk)
  let adler = 1
  const total = scanlineBytes(image)
  for (let done = 0; done < total; done += STORED_BLOCK_BYTES) {
    const length = Math.min(STORED_BLOCK_BYTES, total - done)
    png[at++] = done + length === total ? 1 : 0
    at = png.writeUInt16LE(length ^ 0xffff, png.writeUInt16LE(length, at))
    const data = png.subarray(at, at + length)
    at += length
    copyScanlines(pixels, image.width, data, done)
    adler = adler32(data, adler)
    if (done + length < total) await yieldToLoop()
  }
  at = png.writeUInt32BE(adler, at)
  png.set(END, png.writeUInt32BE(crc32(png.subarray(dataChunk + 4, at)), at))
  return png
}

/** The same picture, smaller, for where the size need not be known ahead. */
export async function encodeCompressedPng(image: Image): Promise<Buffer> {
  const { pixels, palette } = await image.draw()
  const scanlines = Buffer.allocUnsafe(scanlineBytes(image))
  copyScanlines(pixels, image.width, scanlines, 0)
  const preamble = Buffer.allocUnsafe(preambleBytes(image))
  putPreamble(preamble, image, palette)
  // A window and tables no larger than the picture, for setting them up is most of a sprite's cost.
  const windowBits = clamp(Math.ceil(Math.log2(scanlines.length)), 9, 15)
  const options = { windowBits, memLevel: windowBits - 7, chunkSize: 2 ** (windowBits - 1) }
  return join(preamble, chunk('IDAT', deflateSync(scanlines, options)), END)
}

/** The colours of an indexed PNG, or `undefined` for any other file. */
export function paletteOfPng(file: Buffer): Palette | undefined {
  if (!holdsText(file, SIGNATURE)) return undefined
  for (const reader = bigEndian(file, SIGNATURE.length); reader.remaining > 0; reader.skip(4)) {
    const length = reader.u32()
    const type = reader.take(4)
    const data = reader.take(length)
    if (holdsText(type, 'PLTE')) return paletteFromBytes(data, 3)
  }
  return undefined
}
