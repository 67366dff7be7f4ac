import { BlockId, VIDEO_MODE } from '../formats/games/alg/blocks.js'
import { MAGIC } from '../formats/games/alg/lib.js'
import { type Field, fixed, join, le16, le32 } from '../io/fields.js'
import { startsOf, times } from '../io/numbers.js'
import type { Rgb } from '../media/palette.js'
import { type Picture, planeOf, rowsOf, runsIn } from './picture.js'

export function writeLib(files: Record<string, Buffer>): Buffer {
  const members = Object.values(files).map(data => join(le32(data.length), data))
  const offsets = startsOf(
    members.map(member => member.length),
    6,
  )
  const records = Object.keys(files).flatMap((name, index) => [
    le32(offsets[index]!),
    fixed(name, 13),
  ])
  return join(
    le16(MAGIC),
    le32(offsets.at(-1)!),
    members,
    le16(members.length + 1),
    records,
    fixed(le32(-1), 17),
  )
}

export function block(id: number, ...fields: (Field | readonly Field[])[]): Buffer {
  const payload = join(...fields)
  return join(le16(id), le32(payload.length), payload)
}

export function headerBlock(
  width: number,
  height: number,
  { framesPerSecond = 10, length = 24 } = {},
): Buffer {
  const ids = [
    BlockId.raw,
    BlockId.mask,
    BlockId.wideRuns,
    BlockId.wideMask,
    BlockId.largeRuns,
    BlockId.largeMask,
    BlockId.sound8000,
  ]
  return block(
    BlockId.header,
    fixed(le16(0, framesPerSecond, VIDEO_MODE, width, height, ...ids), length),
  )
}

export function paletteBlock(first: number, colours: readonly Rgb[]): Buffer {
  return block(
    BlockId.partialPalette,
    le16(first, colours.length),
    colours.flat().map(level => level >> 2),
  )
}

/** The pixel at the top left of each cell, row by row. */
function cellsOf(picture: Picture, cellWidth: number, cellHeight: number): Uint8Array[] {
  const rows = rowsOf(picture).filter((_, y) => y % cellHeight === 0)
  return cellWidth === 1 ? rows : rows.map(row => row.filter((_, x) => x % cellWidth === 0))
}

/** Only colours from 128 on can stand alone, so the picture must keep to those. */
export function runsBlock(picture: Picture, cellWidth = 1, cellHeight = 1): Buffer {
  const oneRowId = cellWidth > 1 ? BlockId.wideRuns : BlockId.runs
  const id = cellHeight > 1 ? BlockId.largeRuns : oneRowId
  const runs = cellsOf(picture, cellWidth, cellHeight).flatMap(row => runsIn(row, 129))
  return block(
    id,
    Buffer.from(runs.flatMap(({ length, value }) => (length > 1 ? [length - 2, value] : [value]))),
  )
}

/** What has changed since `previous`. */
export function maskBlock(
  previous: Picture,
  picture: Picture,
  cellWidth = 1,
  cellHeight = 1,
): Buffer {
  const oneRowId = cellWidth > 1 ? BlockId.wideMask : BlockId.mask
  const id = cellHeight > 1 ? BlockId.largeMask : oneRowId
  const before = cellsOf(previous, cellWidth, cellHeight)
  const patches: Field[] = []
  const pool: Field[] = []
  cellsOf(picture, cellWidth, cellHeight).forEach((row, y) => {
    if (Buffer.compare(row, before[y]!) === 0) {
      patches.push(0, cellHeight)
      return
    }
    const changes = row.map((colour, x) => Number(colour !== before[y]![x]))
    const first = changes.indexOf(1) & -8
    const masks = planeOf(changes.subarray(first, changes.lastIndexOf(1) + 1), 0)
    const x = first * cellWidth
    patches.push(masks.length | (x > 0xff ? 0x80 : 0), x & 0xff, masks)
    pool.push(row.filter((_, at) => changes[at]))
  })
  const list = join(patches)
  return block(id, le16(list.length), list, pool)
}

/** A clip that FFmpeg reads too. Pictures and colours count from 0, and are moved up to 128. */
export function writeClip(
  pictures: readonly Picture[],
  colours: readonly Rgb[],
  unsignedSamples: Buffer,
): Buffer {
  const frames = pictures.map(picture => ({
    ...picture,
    pixels: picture.pixels.map(index => index | 0x80),
  }))
  const share = Math.ceil(unsignedSamples.length / frames.length)
  return join(
    headerBlock(frames[0]!.width, frames[0]!.height),
    paletteBlock(
      128,
      times(128, index => colours[index] ?? [0, 0, 0]),
    ),
    frames.flatMap((frame, index) => [
      index === 0 ? runsBlock(frame) : maskBlock(frames[index - 1]!, frame),
      block(BlockId.sound8000, unsignedSamples.subarray(index * share, (index + 1) * share)),
    ]),
  )
}

const colourRange = (first: number, colours: readonly Rgb[]): Buffer =>
  join(colours.length, first, colours.flat())

export function writeBackground(picture: Picture, first: number, colours: readonly Rgb[]): Buffer {
  return join(
    le16(picture.width, picture.height),
    colourRange(first, colours),
    rowsOf(picture).reverse(),
  )
}

/** The hot spot is each picture's top left corner. */
export function writeSprites(
  pictures: readonly Picture[],
  first: number,
  colours: readonly Rgb[],
): Buffer {
  const spansOf = (row: Uint8Array, y: number): Field[] =>
    runsIn(row.map(index => Number(index > 0)))
      .filter(run => run.value)
      .flatMap(({ x, length }) => [le16(length, 320 * y + x), row.subarray(x, x + length)])
  return join(
    colourRange(first, colours),
    pictures.flatMap(picture => [...rowsOf(picture).flatMap(spansOf), le16(0)]),
  )
}
