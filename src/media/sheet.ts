import { checkLimit } from '../io/limits.js'
import { inGroups, largest } from '../io/numbers.js'
import { breathe } from '../io/tasks.js'
import { type Palette, transparentIndex, withEntry, colourAt, withTransparent } from './palette.js'
import { hasPixels, type Image, type Raster } from './values.js'

const GAP = 2

interface Cell {
  image: Image
  x: number
  y: number
}

/** One picture of many images, which stand on the baseline of their row. */
export function sheetOf(rows: readonly (readonly Image[])[]): Image {
  const cells: Cell[] = []
  let [width, top] = [0, 0]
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

/**
 * Images may differ in their transparent index, but a sheet has one: theirs where it hides no
 * other image's pixels, or else an index that none of them shows.
 */
async function chooseBackdrop(
  cells: readonly Cell[],
): Promise<{ backdrop: number; palette: Palette }> {
  const isShown = new Uint8Array(256)
  let richest: { colours: number; palette: Palette } | undefined
  for (const { image } of cells) {
    const { pixels, palette } = await image.draw()
    const clear = transparentIndex(palette)
    for (let at = 0; at < pixels.length; at++) if (pixels[at] !== clear) isShown[pixels[at]!] = 1
    if (!richest || image.colours > richest.colours) richest = { colours: image.colours, palette }
    await breathe()
  }
  let { palette } = richest!
  const own = transparentIndex(palette)
  const spare = isShown.lastIndexOf(0)
  const backdrop = isShown[own] === 0 || spare < 0 ? Math.max(own, 0) : spare
  if (own >= 0) palette = withEntry(palette, own, [...colourAt(palette, own), 255])
  return { backdrop, palette: withTransparent(palette, backdrop) }
}

// Each image is drawn twice, which costs less than holding all of them beside the sheet.
async function drawSheet(cells: readonly Cell[], width: number, height: number): Promise<Raster> {
  const { backdrop, palette } = await chooseBackdrop(cells)
  const sheet = new Uint8Array(width * height).fill(backdrop)
  for (const { image, x, y } of cells) {
    const { pixels, palette: own } = await image.draw()
    const clear = transparentIndex(own)
    for (let row = 0, from = 0; row < image.height; row++) {
      for (let to = (y + row) * width + x, end = to + image.width; to < end; to++, from++) {
        if (pixels[from] !== clear) sheet[to] = pixels[from]!
      }
    }
    await breathe()
  }
  return { pixels: sheet, palette }
}
