import { damaged } from '../../../io/errors.js'
import { checkLimit } from '../../../io/limits.js'
import { once } from '../../../io/memo.js'
import { hex } from '../../../io/numbers.js'
import { type ByteReader, littleEndian } from '../../../io/reader.js'
import { type ByteSource, readAll, readStart } from '../../../io/source.js'
import { colourAt, type Palette, withEntry, withTransparent } from '../../../media/palette.js'
import { hasPixels, type Image } from '../../../media/values.js'
import { checkImages, seriesSiblings } from '../../common/image-siblings.js'
import type { Sibling } from '../../format.js'
import { paintRuns, paletteAt, type Rectangle } from './bitmap.js'

const HEADER_BYTES = 12
const SEQUENCE_BYTES = 8
const FRAME_BYTES = 32
const TICKS_PER_SECOND = 24
/** The game holds a frame of no duration for ever. A looping GIF has to go on. */
const HELD_FRAME_SECONDS = 1
const SHADOW_INDEX = 64
const SHADOW_KEY = [0, 255, 0]
const SHADOW = [0, 0, 0, 128]

interface AnimationHeader {
  sequenceCount: number
  frameTable: number
  pixelBase: number
  paletteOffset: number | undefined
}

interface FrameRecord extends Rectangle {
  ticks: number
  pixelOffset: number
}

export async function readAnimationHeader(source: ByteSource): Promise<AnimationHeader> {
  const reader = littleEndian(await readStart(source, HEADER_BYTES))
  return {
    sequenceCount: reader.u16(),
    frameTable: reader.u16(),
    pixelBase: reader.u32(),
    paletteOffset: reader.u32() || undefined,
  }
}

function readFrame(reader: ByteReader): FrameRecord {
  return {
    ticks: reader.skip(4).u16(),
    x: reader.s16(),
    y: reader.s16(),
    width: reader.u16(),
    height: reader.u16(),
    pixelOffset: reader.skip(14).u32(),
  }
}

/** A payload holds several sequences, and the id by which it was asked for picks one. */
async function readSequence(
  source: ByteSource,
  header: AnimationHeader,
  id: number,
): Promise<FrameRecord[]> {
  const table = littleEndian(
    await readStart(source, HEADER_BYTES + header.sequenceCount * SEQUENCE_BYTES),
    HEADER_BYTES,
  )
  const sequence = table
    .list(header.sequenceCount, () => ({
      id: table.u32(),
      count: table.u16(),
      offset: table.u16(),
    }))
    .find(candidate => candidate.id === id)
  if (!sequence) throw damaged(`the animation has no sequence ${hex(id, 8)}`)
  checkLimit('frames', sequence.count)
  const start = header.frameTable + sequence.offset
  const frames = littleEndian(await readStart(source, start + sequence.count * FRAME_BYTES), start)
  return frames.list(sequence.count, () => readFrame(frames))
}

function union(areas: readonly Rectangle[]): Rectangle {
  const x = Math.min(...areas.map(area => area.x))
  const y = Math.min(...areas.map(area => area.y))
  const width = Math.max(...areas.map(area => area.x + area.width)) - x
  const height = Math.max(...areas.map(area => area.y + area.height)) - y
  return { x, y, width, height }
}

/** Klaymen's shadow is stored as pure green, which each scene replaces. */
function forSprites(palette: Palette): Palette {
  const hasShadow = colourAt(palette, SHADOW_INDEX).every(
    (level, channel) => level === SHADOW_KEY[channel],
  )
  return withTransparent(hasShadow ? withEntry(palette, SHADOW_INDEX, SHADOW) : palette, 0)
}

export async function animationSiblings(
  source: ByteSource,
  id: number,
  guessPalette: (pixels: Uint8Array) => Promise<Palette>,
): Promise<Sibling[]> {
  const header = await readAnimationHeader(source)
  const records = await readSequence(source, header, id)
  checkImages(records)
  if (!records.some(hasPixels)) return []
  const canvas = union(records.filter(hasPixels))
  const { width, height } = canvas
  const { pixelBase, paletteOffset } = header

  function pixelsOf(bytes: Buffer, record: FrameRecord): Uint8Array {
    const pixels = new Uint8Array(width * height)
    const area = { ...record, x: record.x - canvas.x, y: record.y - canvas.y }
    if (hasPixels(record)) {
      paintRuns(littleEndian(bytes, pixelBase + record.pixelOffset), pixels, width, area)
    }
    return pixels
  }
  // One guess for all the frames, by the first.
  const guessed = once(async () =>
    guessPalette(pixelsOf(await readAll(source), records.find(hasPixels)!)),
  )

  const onCanvas = (record: FrameRecord): Image => ({
    kind: 'image',
    width,
    height,
    colours: 256,
    transparent: true,
    guessed: paletteOffset === undefined,
    async draw() {
      const bytes = await readAll(source)
      const palette =
        paletteOffset === undefined ? await guessed() : paletteAt(bytes, paletteOffset)
      return { pixels: pixelsOf(bytes, record), palette: forSprites(palette) }
    },
  })
  const frames = records.map(record => ({
    image: onCanvas(record),
    seconds: record.ticks / TICKS_PER_SECOND || HELD_FRAME_SECONDS,
  }))
  checkImages(frames.map(frame => frame.image))
  // An empty frame gets no file, but it keeps its time in the GIF.
  const images = frames.map(({ image }, index) =>
    hasPixels(records[index]!) ? image : { ...image, width: 0 },
  )
  return seriesSiblings(images, frames)
}
