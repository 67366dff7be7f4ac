/** xz, bzip2 and Zstandard around some bytes, with as little packing as each allows. */
import { crc32 } from 'node:zlib'
import { be16, fixed, join, le32 } from '../io/fields.js'
import { roundUp, times } from '../io/numbers.js'

const CHUNK_BYTES = 0x10000

function chunksIn(data: Buffer): Buffer[] {
  return times(Math.ceil(data.length / CHUNK_BYTES), index =>
    data.subarray(index * CHUNK_BYTES, (index + 1) * CHUNK_BYTES),
  )
}

const withCrc = (bytes: Buffer): Buffer => join(bytes, le32(crc32(bytes)))
const aligned = (bytes: Buffer): Buffer => fixed(bytes, roundUp(bytes.length, 4))

/** Seven bits in each byte, the lowest first. */
export function sevenBitNumber(value: number): Buffer {
  return value < 0x80
    ? join(value)
    : join((value & 0x7f) | 0x80, sevenBitNumber(Math.floor(value / 128)))
}

/** One block of stored LZMA2 chunks. */
export function writeXz(data: Buffer): Buffer {
  const flags = join(0, 1)
  const chunks = chunksIn(data).map((chunk, index) =>
    join(index === 0 ? 1 : 2, be16(chunk.length - 1), chunk),
  )
  const block = join(withCrc(join(2, 0, 0x21, 1, 8, 0, 0, 0)), chunks, 0)
  const index = withCrc(
    aligned(join(0, 1, sevenBitNumber(block.length + 4), sevenBitNumber(data.length))),
  )
  const footer = join(le32(index.length / 4 - 1), flags)
  return join(
    '\xfd7zXZ\0',
    withCrc(flags),
    aligned(block),
    le32(crc32(data)),
    index,
    le32(crc32(footer)),
    footer,
    'YZ',
  )
}

/** One frame of raw blocks. */
export function writeZstd(data: Buffer): Buffer {
  const chunks = chunksIn(data)
  const blocks = chunks.map((chunk, index) => [
    le32(chunk.length * 8 + Number(index === chunks.length - 1)).subarray(0, 3),
    chunk,
  ])
  return join('\x28\xb5\x2f\xfd', 0xa0, le32(data.length), blocks.flat())
}

function bzipCrc(data: Buffer): number {
  let crc = -1
  for (const byte of data) {
    crc ^= byte << 24
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0)
  }
  return ~crc >>> 0
}

/** After four equal bytes comes the count of those that follow. */
function withRunsCounted(data: Buffer): Buffer {
  const text = data
    .toString('latin1')
    .replace(/([^])\1{3,254}/g, run => run.slice(0, 4) + String.fromCharCode(run.length - 4))
  return join(text)
}

/** Each byte's place in a list of the latest, plus one. A run of first places is a number in the digits 0 and 1. */
function movedToFront(bytes: readonly number[]): number[] {
  const latest = times(256, byte => byte)
  const symbols: number[] = []
  let run = 0
  function endRun(): void {
    for (; run > 0; run = (run - 1) >> 1) symbols.push((run - 1) & 1)
  }
  for (const byte of bytes) {
    const place = latest.indexOf(byte)
    if (place === 0) run++
    else {
      endRun()
      symbols.push(place + 1)
      latest.unshift(...latest.splice(place, 1))
    }
  }
  endRun()
  return symbols
}

/** One block of a few kilobytes. Of its 258 symbols, the first 254 have codes of 8 bits and the others of 9. */
export function writeBzip2(data: Buffer): Buffer {
  const block = withRunsCounted(data)
  const twice = join(block, block)
  const rotations = times(block.length, start => start).sort((a, b) =>
    twice.compare(twice, b, b + block.length, a, a + block.length),
  )
  const symbols = [...movedToFront(rotations.map(start => twice[start + block.length - 1]!)), 257]
  const field = (value: number, width: number): string => value.toString(2).padStart(width, '0')
  const selectors = Math.ceil(symbols.length / 50)
  const codeLengths = `${field(8, 5)}${'0'.repeat(254)}10${'0'.repeat(4)}`
  const bits = [
    field(0x314159265359, 48) + field(bzipCrc(data), 32) + field(rotations.indexOf(0), 25),
    '1'.repeat(16 + 256),
    field(2, 3) + field(selectors, 15) + '0'.repeat(selectors) + codeLengths + codeLengths,
    ...symbols.map(symbol => (symbol < 254 ? field(symbol, 8) : field(symbol + 254, 9))),
    field(0x177245385090, 48) + field(bzipCrc(data), 32),
  ].join('')
  return join(
    'BZh9',
    bits.match(/.{1,8}/g)!.map(byte => parseInt(byte.padEnd(8, '0'), 2)),
  )
}
