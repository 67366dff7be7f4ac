import { join, le16, le32 } from '../io/fields.js'
import { checkLimit, limits } from '../io/limits.js'
import { perKey } from '../io/memo.js'
import { clamp, roundUp } from '../io/numbers.js'
import { type ByteSource, concat, pieces, slice } from '../io/source.js'
import type { Store } from '../io/store.js'
import type { Palette } from './palette.js'
import {
  bytesPerSecond,
  chunk,
  CHUNK_HEADER_BYTES,
  chunkHeader,
  frameBytesOf,
  padding,
  pcmFormat,
} from './riff.js'
import type { Sound, Video } from './values.js'

const FRAME_ID = '00db'
const SOUND_ID = '01wb'
const INDEX_ENTRY_BYTES = 16
const KEY_FRAME = 0x10
const INDEXED_AND_INTERLEAVED = 0x110
const DEFAULT_QUALITY = -1
/** The kernel reads whole pages, so the index gets its own: the last frame needs all the others. */
const LARGEST_PAGE = 64 * 1024

function framesPerSecondOf({ frameSeconds: [numerator, denominator] }: Video): number {
  return denominator / numerator
}

const in32Bits = (value: number): number => Math.min(Math.round(value), 2 ** 32 - 1)

/** The movie is a row of steps, each a frame and its share of sound while they last. */
class Layout {
  readonly rowBytes: number
  readonly frameBytes: number
  readonly steps: number
  readonly chunks: number
  private readonly soundBytes: number
  private readonly soundBytesPerStep: number
  private readonly soundSteps: number

  constructor(private readonly video: Video) {
    const { width, height, frameCount, sound } = video
    this.rowBytes = roundUp(width * 3, 4)
    this.frameBytes = this.rowBytes * height
    this.soundBytes = sound?.samples.size ?? 0
    this.soundBytesPerStep = sound
      ? roundUp(bytesPerSecond(sound) / framesPerSecondOf(video), Math.max(2, frameBytesOf(sound)))
      : 2
    this.soundSteps = Math.ceil(this.soundBytes / this.soundBytesPerStep)
    this.steps = Math.max(frameCount, this.soundSteps)
    this.chunks = frameCount + this.soundSteps
  }

  soundRange(step: number): { start: number; size: number } {
    const start = step * this.soundBytesPerStep
    return { start, size: clamp(this.soundBytes - start, 0, this.soundBytesPerStep) }
  }

  startOf(step: number): number {
    return (
      Math.min(step, this.video.frameCount) * (CHUNK_HEADER_BYTES + this.frameBytes) +
      Math.min(step, this.soundSteps) * CHUNK_HEADER_BYTES +
      roundUp(Math.min(step * this.soundBytesPerStep, this.soundBytes), 2)
    )
  }
}

function greatestDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestDivisor(b, a % b)
}

/** OpenDML's video properties, the only place where AVI can tell the shape of the picture. */
function videoProperties(video: Video): Buffer {
  const { width, height, pixelShape } = video
  const across = width * pixelShape[0]
  const down = height * pixelShape[1]
  const divisor = Math.max(
    greatestDivisor(across, down),
    Math.ceil(Math.max(across, down) / 0xffff),
  )
  return chunk(
    'vprp',
    le32(0, 0, Math.round(framesPerSecondOf(video)), width, height),
    le16(Math.ceil(down / divisor), Math.ceil(across / divisor)),
    le32(width, height, 1),
    le32(height, width, height, width, 0, 0, 0, 0),
  )
}

function videoStream(video: Video, { frameBytes }: Layout): Buffer {
  const { width, height, frameSeconds, frameCount } = video
  const timing = le32(...frameSeconds, 0, frameCount, frameBytes, DEFAULT_QUALITY, 0)
  return chunk(
    'LIST',
    'strl',
    chunk('strh', 'vids', 'DIB ', le32(0, 0, 0), timing, le16(0, 0, width, height)),
    chunk('strf', le32(40, width, height), le16(1, 24), le32(0, frameBytes, 0, 0, 0, 0)),
    videoProperties(video),
  )
}

function soundStream(sound: Sound, layout: Layout): Buffer {
  const sampleBytes = frameBytesOf(sound)
  const count = sound.samples.size / sampleBytes
  const timing = le32(
    1,
    sound.rate,
    0,
    count,
    layout.soundRange(0).size,
    DEFAULT_QUALITY,
    sampleBytes,
  )
  return chunk(
    'LIST',
    'strl',
    chunk('strh', 'auds', le32(0, 0, 0, 0), timing, le16(0, 0, 0, 0)),
    chunk('strf', pcmFormat(sound)),
  )
}

function headerList(video: Video, layout: Layout): Buffer {
  const { width, height, frameCount, sound } = video
  const stepBytes = layout.startOf(1)
  const framesPerSecond = framesPerSecondOf(video)
  return chunk(
    'LIST',
    'hdrl',
    chunk(
      'avih',
      le32(
        in32Bits(1e6 / framesPerSecond),
        in32Bits(stepBytes * framesPerSecond),
        0,
        INDEXED_AND_INTERLEAVED,
      ),
      le32(frameCount, 0, sound ? 2 : 1, stepBytes, width, height, 0, 0, 0, 0),
    ),
    videoStream(video, layout),
    sound ? soundStream(sound, layout) : '',
  )
}

function encodeIndex(video: Video, layout: Layout): Buffer {
  const index = Buffer.allocUnsafe(layout.chunks * INDEX_ENTRY_BYTES)
  let at = 0
  let position = 'movi'.length
  const add = (id: string, size: number): void => {
    at += index.write(id, at, 'latin1')
    for (const field of [KEY_FRAME, position, size]) at = index.writeUInt32LE(field, at)
    position += CHUNK_HEADER_BYTES + roundUp(size, 2)
  }
  for (let step = 0; step < layout.steps; step++) {
    const { size } = layout.soundRange(step)
    if (step < video.frameCount) add(FRAME_ID, layout.frameBytes)
    if (size > 0) add(SOUND_ID, size)
  }
  return index
}

/** Each colour as the little-endian word of its blue, green and red. */
const wordsOf = perKey(({ rgba }: Palette) =>
  new Int32Array(256).map(
    (_, index) => (rgba[index * 4]! << 16) | (rgba[index * 4 + 1]! << 8) | rgba[index * 4 + 2]!,
  ),
)

/** Room for a row and for the spare byte of its last word. It is filled and copied without a pause. */
const line = Buffer.alloc(3 * limits.imageSide.max + 8)
const lineWords = new DataView(line.buffer, line.byteOffset)

function paintLine(pixels: Uint8Array, start: number, width: number, words: Int32Array): void {
  for (let x = 0; x < width; x++) lineWords.setInt32(3 * x, words[pixels[start + x]!]!, true)
  lineWords.setInt32(3 * width, 0)
}

/** Converts only the rows that a read touches. They run from the bottom up. */
function frameSource(video: Video, { rowBytes, frameBytes }: Layout, index: number): ByteSource {
  const { width, height } = video
  return {
    size: frameBytes,
    async readInto(target, offset) {
      const { pixels, palette } = await video.draw(index)
      const words = wordsOf(palette)
      const row = line.subarray(0, rowBytes)
      for (let at = 0; at < target.length;) {
        paintLine(pixels, (height - 1 - Math.floor((offset + at) / rowBytes)) * width, width, words)
        const skipped = (offset + at) % rowBytes
        if (skipped === 0 && at + rowBytes <= target.length) target.set(row, at)
        else row.copy(target, at, skipped)
        at += rowBytes - skipped
      }
    },
  }
}

function stepSource(video: Video, layout: Layout, step: number): ByteSource {
  const parts: (Buffer | ByteSource)[] = []
  if (step < video.frameCount) {
    parts.push(chunkHeader(FRAME_ID, layout.frameBytes), frameSource(video, layout, step))
  }
  const { start, size } = layout.soundRange(step)
  if (video.sound && size > 0) {
    parts.push(chunkHeader(SOUND_ID, size), slice(video.sound.samples, start, size), padding(size))
  }
  return concat(parts)
}

/** An uncompressed, indexed AVI. Its header and index are arithmetic, and draw no frame. */
export function aviSource(video: Video, store: Store): ByteSource {
  const layout = new Layout(video)
  const movie = pieces(
    layout.steps,
    step => layout.startOf(step),
    (step, target, offset) => stepSource(video, layout, step).readInto(target, offset),
  )
  const index = store.bytes(layout.chunks * INDEX_ENTRY_BYTES, async () =>
    encodeIndex(video, layout),
  )
  const movieList = join(chunkHeader('LIST', 'movi'.length + movie.size), 'movi')
  const headers = join('AVI ', headerList(video, layout))
  const unpadded =
    CHUNK_HEADER_BYTES + headers.length + CHUNK_HEADER_BYTES + movieList.length + movie.size
  const indexStart = roundUp(unpadded, LARGEST_PAGE)
  const size = indexStart + CHUNK_HEADER_BYTES + index.size
  checkLimit('aviBytes', size)
  const filler: ByteSource = {
    size: indexStart - unpadded,
    readInto(target) {
      target.fill(0)
    },
  }
  return concat([
    join(chunkHeader('RIFF', size - CHUNK_HEADER_BYTES), headers, chunkHeader('JUNK', filler.size)),
    filler,
    movieList,
    movie,
    chunkHeader('idx1', index.size),
    index,
  ])
}
