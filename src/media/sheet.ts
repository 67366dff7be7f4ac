import { checkLimit } from '../io/limits.js'
import { perKey } from '../io/memo.js'
import { inGroups, largest } from '../io/numbers.js'
import { yieldToLoop } from '../io/tasks.js'
import { type Palette, transparentIndex, withSoleTransparent } from './palette.js'
import { hasPixels, type Image, type Raster } from './values.js'

const GAP = 2
const MAX_PIXELS_HELD = 2 ** 20

interface Cell {
  image: Image
  x: number
  y: number
}

/** One picture of many images, which stand on the baseline of their row. */
export function sheetOf(rows: readonly (readonly Image[])[]): Image {
  const cells: Cell[] = []
  let width = 0
  let top = 0
  for (const row of rows.map(images => images.filter(hasPixels))) {
    const rowHeight = largest(row.map(image => image.height))
    let x = 0
    for (const image of row) {
      cells.push({ image, x, y: top + rowHeight - image.height })
      x += image.width + GAP
    }
    width = Math.max(width, x - GAP)
    if (row.length > 0) top += rowHeight + GAP
  }
  const height = Math.max(0, top - GAP)
  checkLimit('entryPixels', width * height)
  return {
    kind: 'image',
    width,
    height,
    colours: 256,
    transparent: true,
    guessed: cells.some(cell => cell.image.guessed),
    draw: () => drawSheet(cells, width, height),
  }
}

/** Breaks a list into rows that make a roughly square sheet. */
export function inRows(images: readonly Image[]): Image[][] {
  const shown = images.filter(hasPixels)
  const columns = shown.length <= 8 ? shown.length : Math.ceil(Math.sqrt(shown.length))
  return inGroups(shown, columns)
}

function markShown(isShown: Uint8Array, pixels: Uint8Array, clear: number): void {
  const before = isShown[clear]
  for (let at = 0; at < pixels.length; at++) isShown[pixels[at]!] = 1
  if (before !== undefined) isShown[clear] = before
}

function paste(
  sheet: Uint8Array,
  width: number,
  { image, x, y }: Cell,
  pixels: Uint8Array,
  clear: number,
  backdrop: number,
): void {
  for (let row = 0, from = 0; row < image.height; row++) {
    for (let to = (y + row) * width + x, end = to + image.width; to < end; to++) {
      const index = pixels[from++]!
      sheet[to] = index === clear ? backdrop : index
    }
  }
}

/**
 * Images may differ in their transparent index, but a sheet has one: theirs where it hides no
 * other image's pixels, or else an index that none of them shows.
 */
async function chooseBackdrop(
  cells: readonly Cell[],
  draw: (image: Image) => Promise<Raster>,
): Promise<{ backdrop: number; palette: Palette }> {
  const isShown = new Uint8Array(256)
  let richest: { colours: number; palette: Palette } | undefined
  for (const { image } of cells) {
    const { pixels, palette } = await draw(image)
    markShown(isShown, pixels, transparentIndex(palette))
    if (!richest || image.colours > richest.colours) richest = { colours: image.colours, palette }
    await yieldToLoop()
  }
  const { palette } = richest!
  const own = transparentIndex(palette)
  const spare = isShown.lastIndexOf(0)
  const backdrop = isShown[own] === 0 || spare < 0 ? Math.max(own, 0) : spare
  return { backdrop, palette: withSoleTransparent(palette, backdrop) }
}

async function drawSheet(cells: readonly Cell[], width: number, height: number): Promise<Raster> {
  // The images of a large sheet are drawn twice, which costs less than holding them all beside it.
  const drawAnew = (image: Image): Promise<Raster> => image.draw()
  const draw = width * height > MAX_PIXELS_HELD ? drawAnew : perKey(drawAnew)
  const { backdrop, palette } = await chooseBackdrop(cells, draw)
  const sheet = Buffer.allocUnsafe(width * height).fill(backdrop)
  for (const cell of cells) {
    const { pixels, palette: own } = await draw(cell.image)
    paste(sheet, width, cell, pixels, transparentIndex(own), backdrop)
    await yieldToLoop()
  }
  return { pixels: sheet, palette }
}
