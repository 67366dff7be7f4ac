import { promisify } from 'node:util'
import { crc32, deflate } from 'node:zlib'
import { be32, fixed, join } from '../io/fields.js'
import { bigEndian, holdsText } from '../io/reader.js'
import { breathe } from '../io/tasks.js'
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
const ZLIB_HEADER = Buffer.of(0x78, 0x01)

function chunk(type: string, data: Uint8Array): Buffer {
  const body = join(type, data)
  return join(be32(data.length), body, be32(crc32(body)))
}

const END = chunk('IEND', Buffer.alloc(0))

function preamble(image: Image, palette: Palette): Buffer {
  const origin = fixed(palette.origin ?? '', ORIGIN_BYTES, 0x20)
  return join(
    SIGNATURE,
    chunk('IHDR', join(be32(image.width, image.height), 8, INDEXED, 0, 0, 0)),
    chunk('PLTE', channelsOf(palette, image.colours, 0, 3)),
    image.transparent ? chunk('tRNS', channelsOf(palette, image.colours, 3, 1)) : [],
    image.guessed ? chunk('tEXt', join(ORIGIN_KEYWORD, origin)) : [],
  )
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

export function pngSize(image: Image): number {
  return (
    SIGNATURE.length +
    (CHUNK_OVERHEAD + HEADER_BYTES) +
    (CHUNK_OVERHEAD + image.colours * 3) +
    (image.transparent ? CHUNK_OVERHEAD + image.colours : 0) +
    (image.guessed ? CHUNK_OVERHEAD + ORIGIN_KEYWORD.length + ORIGIN_BYTES : 0) +
    (CHUNK_OVERHEAD + storedStreamBytes(image)) +
    END.length
  )
}

/** Fills `target` with the scanlines from byte `offset` on. */
function copyScanlines(pixels: Uint8Array, width: number, target: Buffer, offset: number): void {
  let row = Math.floor(offset / (width + 1))
  for (let at = 0, column = offset % (width + 1); at < target.length; row++, column = 0) {
    if (column === 0) target[at++] = 0
    const from = row * width + Math.max(0, column - 1)
    const part = pixels.subarray(from, Math.min((row + 1) * width, from + target.length - at))
    target.set(part, at)
    at += part.length
  }
}

function adler32(bytes: Uint8Array, before: number): number {
  let [low, high] = [before & 0xffff, before >>> 16]
  for (let at = 0; at < bytes.length; low %= 65521, high %= 65521) {
    // The most bytes after which the sums still fit in 31 bits.
    for (const end = Math.min(bytes.length, at + 3800); at < end; at++) {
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
  const dataChunk = preamble(image, palette).copy(png)
  let at =
    dataChunk + join(be32(storedStreamBytes(image)), 'IDAT', ZLIB_HEADER).copy(png, dataChunk)
  let crc = crc32(png.subarray(dataChunk + 4, at))
  let adler = 1
  const total = scanlineBytes(image)
  for (let done = 0; done < total; done += STORED_BLOCK_BYTES) {
    const length = Math.min(STORED_BLOCK_BYTES, total - done)
    const block = png.subarray(at, (at += STORED_BLOCK_OVERHEAD + length))
    block[0] = done + length === total ? 1 : 0
    block.writeUInt16LE(length, 1)
    block.writeUInt16LE(length ^ 0xffff, 3)
    const data = block.subarray(STORED_BLOCK_OVERHEAD)
    copyScanlines(pixels, image.width, data, done)
    adler = adler32(data, adler)
    crc = crc32(block, crc)
    await breathe()
  }
  join(be32(adler, crc32(be32(adler), crc)), END).copy(png, at)
  return png
}

/** The same picture, smaller, for where the size need not be known ahead. */
export async function encodeCompressedPng(image: Image): Promise<Buffer> {
  const { pixels, palette } = await image.draw()
  const scanlines = Buffer.allocUnsafe(scanlineBytes(image))
  copyScanlines(pixels, image.width, scanlines, 0)
  return join(preamble(image, palette), chunk('IDAT', await promisify(deflate)(scanlines)), END)
}

/** The colours of an indexed PNG, or `undefined` for any other file. */
export function paletteOfPng(file: Buffer): Palette | undefined {
  if (!holdsText(file, SIGNATURE)) return undefined
  for (const reader = bigEndian(file, SIGNATURE.length); reader.remaining > 0; reader.skip(4)) {
    const length = reader.u32()
    const [type, data] = [reader.take(4), reader.take(length)]
    if (holdsText(type, 'PLTE')) return paletteFromBytes(data, 3)
  }
  return undefined
}
