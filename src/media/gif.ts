import { join, le16 } from '../io/fields.js'
import { largest, startsOf, sum } from '../io/numbers.js'
import { type ByteSource, concat, deferred } from '../io/source.js'
import type { Store } from '../io/store.js'
import { tracer } from '../io/trace.js'
import { channelsOf, transparentIndex } from './palette.js'
import type { Animation, Image } from './values.js'

const trace = tracer('decode')

const LOOP_FOR_EVER = join(0x21, 0xff, 11, 'NETSCAPE2.0', 3, 1, le16(0), 0)
const HEADER_BYTES = 13 + LOOP_FOR_EVER.length
const FRAME_HEADER_BYTES = 8 + 10
const TRAILER = Buffer.of(0x3b)
const SUB_BLOCK_BYTES = 255
const CLEAR_AFTER_SHOWING = 2 << 2
const HAS_OWN_COLOURS = 0x80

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

function encodePixels(image: Image, pixels: Uint8Array): Buffer {
  const { depth, run, codeBytes } = codingOf(image)
  const codes = Buffer.alloc(codeBytes)
  let [at, pending, pendingBits] = [0, 0, 0]
  const put = (code: number): void => {
    pending |= code << pendingBits
    for (pendingBits += depth + 1; pendingBits >= 8; pendingBits -= 8, pending >>= 8) {
      codes[at++] = pending
    }
  }
  for (let index = 0; index < pixels.length;) {
    put(1 << depth)
    for (const end = Math.min(pixels.length, index + run); index < end; index++) put(pixels[index]!)
  }
  put((1 << depth) + 1)
  if (pendingBits > 0) codes[at] = pending
  return codes
}

async function encodeFrame(image: Image, top: number, hundredths: number): Promise<Buffer> {
  trace('drawing a GIF frame of %d by %d', image.width, image.height)
  const { pixels, palette } = await image.draw()
  const { depth } = codingOf(image)
  const clear = transparentIndex(palette)
  const frame = Buffer.alloc(frameSize(image))
  let at = join(
    [
      0x21,
      0xf9,
      4,
      CLEAR_AFTER_SHOWING | Number(clear >= 0),
      le16(hundredths),
      Math.max(clear, 0),
      0,
    ],
    [0x2c, le16(0, top, image.width, image.height), HAS_OWN_COLOURS | (depth - 1)],
    channelsOf(palette, 1 << depth, 0, 3),
    depth,
  ).copy(frame)
  const codes = encodePixels(image, pixels)
  for (let from = 0; from < codes.length; from += SUB_BLOCK_BYTES) {
    frame[at] = codes.copy(frame, at + 1, from, from + SUB_BLOCK_BYTES)
    at += 1 + frame[at]!
  }
  return frame
}

/** A looping GIF whose frames are drawn as they are read. */
export function gifSource({ frames }: Animation, store: Store): ByteSource {
  const size = HEADER_BYTES + sum(frames.map(frame => frameSize(frame.image))) + TRAILER.length
  return deferred(size, async () => {
    const width = largest(frames.map(frame => frame.image.width))
    const height = largest(frames.map(frame => frame.image.height))
    // Rounding the moments, not the delays, keeps the error from adding up.
    const moments = startsOf(frames.map(frame => frame.seconds)).map(time => Math.round(time * 100))
    const encoded = frames.map(({ image }, index) => {
      const delay = Math.min(moments[index + 1]! - moments[index]!, 0xffff)
      return store.bytes(frameSize(image), () => encodeFrame(image, height - image.height, delay))
    })
    return concat([
      join('GIF89a', le16(width, height), 0x70, 0, 0, LOOP_FOR_EVER),
      ...encoded,
      TRAILER,
    ])
  })
}
