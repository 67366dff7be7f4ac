import { MAGIC, Storage } from '../formats/games/blb/archive.js'
import { Flag, PALETTE_BYTES } from '../formats/games/blb/bitmap.js'
import { NHC_MAGIC, SUBTITLE_TEXT_BYTES } from '../formats/games/blb/translation.js'
import { fixed, join, le16, le32 } from '../io/fields.js'
import { clamp, roundUp, startsOf, sum } from '../io/numbers.js'
import type { Rgb } from '../media/palette.js'
import { implode } from './compressors.js'
import { type Picture, rowsOf, runsIn } from './picture.js'

export interface BlbEntry {
  id: number
  type: number
  data?: Buffer
  /** `true` packs the data. A buffer is the stream itself. */
  packed?: boolean | Buffer
  declaredSize?: number
  linkTo?: number
  sideData?: number[]
  timestamp?: number
}

function storageOf(linkTo: BlbEntry['linkTo'], packed: BlbEntry['packed']): number {
  if (linkTo !== undefined) return Storage.link
  return packed ? Storage.dcl : Storage.stored
}

export function writeBlb(entries: readonly BlbEntry[]): Buffer {
  const payloads = entries.map(({ data = Buffer.alloc(0), packed }) =>
    packed === true ? implode(data) : packed || data,
  )
  const sideStarts = startsOf(
    entries.map(({ sideData = [] }) => sideData.length),
    1,
  )
  const sideData = join(entries.flatMap(entry => entry.sideData ?? []))
  const offsets = startsOf(
    payloads.map(payload => payload.length),
    16 + entries.length * 24 + sideData.length,
  )
  const records = entries.map(
    ({ type, data, packed, declaredSize, linkTo, sideData, timestamp = 0 }, index) =>
      join(
        type,
        storageOf(linkTo, packed),
        le16(sideData ? sideStarts[index]! : 0),
        le32(
          timestamp,
          offsets[index]!,
          linkTo ?? payloads[index]!.length,
          declaredSize ?? data?.length ?? 0,
        ),
      ),
  )
  const header = join(le32(MAGIC), le16(7, sideData.length), le32(offsets.at(-1)!, entries.length))
  return join(
    header,
    entries.map(entry => le32(entry.id)),
    records,
    sideData,
    payloads,
  )
}

export function writePalette(colours: readonly Rgb[]): Buffer {
  return fixed(join(colours.flatMap(colour => [...colour, 0])), PALETTE_BYTES)
}

function writeRuns(picture: Picture): Buffer {
  const groups = rowsOf(picture).map(row => {
    const spans = runsIn(row.map(index => Number(index > 0))).filter(run => run.value)
    return join(
      le16(1, spans.length),
      spans.flatMap(({ x, length }) => [le16(x, length), row.subarray(x, x + length)]),
    )
  })
  return join(groups, le16(0, 0))
}

export interface BitmapOptions {
  colours?: readonly Rgb[]
  position?: [x: number, y: number]
  runs?: boolean
}

export function writeBitmap(
  picture: Picture,
  { colours, position, runs }: BitmapOptions = {},
): Buffer {
  const flags =
    Flag.size |
    Flag.pixels |
    (colours ? Flag.palette : 0) |
    (position ? Flag.position : 0) |
    (runs ? Flag.runs : 0)
  return join(
    le16(flags, picture.width, picture.height, ...(position ?? [])),
    colours ? writePalette(colours) : [],
    runs ? writeRuns(picture) : rowsOf(picture).map(row => fixed(row, roundUp(picture.width, 4))),
  )
}

export interface Sequence {
  id: number
  frames: { picture: Picture; x: number; y: number; ticks: number }[]
}

export function writeAnimation(sequences: readonly Sequence[], colours?: readonly Rgb[]): Buffer {
  const frames = sequences.flatMap(sequence => sequence.frames)
  // Frames with the same picture share its bytes.
  const pictures = [...new Set(frames.map(frame => frame.picture))]
  const pixels = pictures.map(writeRuns)
  const pixelStarts = startsOf(pixels.map(bytes => bytes.length))
  const frameStarts = startsOf(sequences.map(sequence => sequence.frames.length * 32))
  const frameTable = 12 + 8 * sequences.length
  const pixelBase = frameTable + frames.length * 32
  return join(
    le16(sequences.length, frameTable),
    le32(pixelBase, colours ? pixelBase + sum(pixels.map(bytes => bytes.length)) : 0),
    sequences.flatMap(({ id, frames }, index) => [
      le32(id),
      le16(frames.length, frameStarts[index]!),
    ]),
    frames.flatMap(({ picture, x, y, ticks }) => [
      le32(0),
      le16(ticks, x, y, picture.width, picture.height),
      Buffer.alloc(14),
      le32(pixelStarts[pictures.indexOf(picture)]!),
    ]),
    pixels,
    colours ? writePalette(colours) : [],
  )
}

export function writeAdpcm(samples: Int16Array, shift: number): Buffer {
  let level = 0
  return Buffer.from(
    Int8Array.from(samples, sample => {
      const step = clamp((sample >> shift) - level, -128, 127)
      level += step
      return step
    }).buffer,
  )
}

export function writeText(blocks: readonly (readonly string[])[]): Buffer {
  const texts = blocks.map(lines => join(lines.flatMap(line => [line, 0])))
  return join(le32(blocks.length + 1, ...startsOf(texts.map(text => text.length))), texts)
}

export function writeSceneData(
  items: readonly { name: number; kind: number; body: Buffer }[],
): Buffer {
  const starts = startsOf(items.map(item => item.body.length))
  return join(
    le16(items.length),
    items.flatMap(({ name, kind }, index) => [le32(name), le16(starts[index]!, kind)]),
    items.map(item => item.body),
  )
}

export function writeTranslation(
  entries: readonly { id: number; type: number; data: Buffer }[],
): Buffer {
  const offsets = startsOf(
    entries.map(entry => entry.data.length),
    16 + 16 * entries.length,
  )
  return join(
    NHC_MAGIC,
    le32(1, offsets.at(-1)!, entries.length),
    entries.map(({ id, type, data }, index) => le32(id, type, offsets[index]!, data.length)),
    entries.map(entry => entry.data),
  )
}

export function writeSubtitles(
  lines: readonly [first: number, last: number, text: string][],
): Buffer {
  return join(
    lines.flatMap(([first, last, text]) => [le32(first, last), fixed(text, SUBTITLE_TEXT_BYTES)]),
  )
}
