import { join, le16, put } from '../io/fields.js'
import { largest, startsOf, sum } from '../io/numbers.js'
import { type ByteSource, concat, deferred } from '../io/source.js'
import type { Store } from '../io/store.js'
import { mapInTurn } from '../io/tasks.js'
import { tracer } from '../io/trace.js'
import { channelsOf, transparentIndex } from './palette.js'
import type { Animation, Frame, Image } from './values.js'

const trace = tracer('decode')

const LOOP_FOR_EVER = join(0x21, 0xff, 11, 'NETSCAPE2.0', 3, 1, le16(0), 0)
const HEADER_BYTES = 13 + LOOP_FOR_EVER.length
const FRAME_HEADER_BYTES = 8 + 10
const TRAILER = Buffer.of(0x3b)
const SUB_BLOCK_BYTES = 255
const CLEAR_AFTER_SHOWING = 2 << 2
const HAS_OWN_COLOURS = 0x80
const MAX_BYTES_AT_ONCE = 128 * 1024

interface PlacedFrame {
  image: Image
  top: number
  hundredths: number
}

/**
 * Every pixel is its own LZW code, and the table is cleared before the codes would widen.
 * That wastes space, but the size then follows from the number of pixels.
 */
function codingOf({ colours, width, height }: Image): {
  depth: number
  run: number
  codeBytes: number
} {
  const depth = Math.max(2, Math.log2(colours))
  const run = (1 << depth) - 2
  const codes = width * height + Math.ceil((width * height) / run) + 1
  return { depth, run, codeBytes: Math.ceil((codes * (depth + 1)) / 8) }
}

function frameSize(image: Image): number {
  const { depth, codeBytes } = codingOf(image)
  return (
    FRAME_HEADER_BYTES + (3 << depth) + 1 + codeBytes + Math.ceil(codeBytes / SUB_BLOCK_BYTES) + 1
  )
}

/** Writes the codes in one run from `at` on, and may spoil the four bytes after them. */
function putCodes(
  target: Buffer,
  at: number,
  pixels: Uint8Array,
  depth: number,
  run: number,
): void {
  const words = new DataView(target.buffer, target.byteOffset, target.length)
  const width = depth + 1
  let pending = 0
  let pendingBits = 0
  for (let index = 0, untilClear = 0; index < pixels.length; index++, untilClear--) {
    if (untilClear === 0) {
      pending |= 1 << (depth + pendingBits)
      pendingBits += width
      untilClear = run
    }
    pending |= pixels[index]! << pendingBits
    pendingBits += width
    // Writing every time is quicker than asking whether a byte is full.
    words.setInt32(at, pending, true)
    at += pendingBits >> 3
    pending >>= pendingBits & ~7
    pendingBits &= 7
  }
  words.setInt32(at, pending | (((1 << depth) + 1) << pendingBits), true)
}

async function encodeFrame({ image, top, hundredths }: PlacedFrame): Promise<Buffer> {
  trace('drawing a GIF frame of %d by %d', image.width, image.height)
  const { pixels, palette } = await image.draw()
  const { depth, run, codeBytes } = codingOf(image)
  const clear = transparentIndex(palette)
  const size = frameSize(image)
  const frame = Buffer.allocUnsafe(size + 4)
  let at = put(
    frame,
    0,
    0x21,
    0xf9,
    4,
    CLEAR_AFTER_SHOWING | Number(clear >= 0),
    hundredths,
    hundredths >> 8,
    Math.max(clear, 0),
    0,
    0x2c,
    le16(0, top, image.width, image.height),
    HAS_OWN_COLOURS | (depth - 1),
    channelsOf(palette, 1 << depth, 0, 3),
    depth,
  )
  // The codes are written at the end, and moved forward to make room for the sub-blocks' lengths.
  let from = size - codeBytes
  putCodes(frame, from, pixels, depth, run)
  for (; from < size; from += SUB_BLOCK_BYTES) {
    const length = Math.min(SUB_BLOCK_BYTES, size - from)
    frame[at++] = length
    frame.copyWithin(at, from, from + length)
    at += length
  }
  frame[at] = 0
  return frame.subarray(0, size)
}

function layOut(frames: readonly Frame[]): { header: Buffer; placed: PlacedFrame[] } {
  const width = largest(frames.map(frame => frame.image.width))
  const height = largest(frames.map(frame => frame.image.height))
  // Rounding the moments, not the delays, keeps the error from adding up.
  const moments = startsOf(frames.map(frame => frame.seconds)).map(time => Math.round(time * 100))
  return {
    header: join('GIF89a', le16(width, height), 0x70, 0, 0, LOOP_FOR_EVER),
    placed: frames.map(({ image }, index) => ({
      image,
      top: height - image.height,
      hundredths: Math.min(moments[index + 1]! - moments[index]!, 0xffff),
    })),
  }
}

/** A looping GIF. The frames of a large one are drawn as they are read. */
export function gifSource({ frames }: Animation, store: Store): ByteSource {
  const size = HEADER_BYTES + sum(frames.map(frame => frameSize(frame.image))) + TRAILER.length
  if (size <= MAX_BYTES_AT_ONCE) {
    return store.readOnce(size, async () => {
      const { header, placed } = layOut(frames)
      return join(header, await mapInTurn(placed, encodeFrame), TRAILER)
    })
  }
  return deferred(size, async () => {
    const { header, placed } = layOut(frames)
    const encoded = placed.map(frame =>
      store.bytes(frameSize(frame.image), () => encodeFrame(frame)),
    )
    return concat([header, ...encoded, TRAILER])
  })
}
