/** LAND.ORG, the world of both editions: four continents of 64 by 64 cells, each from its south edge on. */
import { damaged, unlessDamaged } from '../../../io/errors.js'
import { decimal, times } from '../../../io/numbers.js'
import { type ByteSource, readRange } from '../../../io/source.js'
import { mapInTurn, yieldToLoop } from '../../../io/tasks.js'
import { colourAt, type Palette, paletteOf } from '../../../media/palette.js'
import type { Image, Raster } from '../../../media/values.js'
import { findOnDisks } from '../../common/disks.js'
import { EGA } from '../../common/ega.js'
import { pngSibling } from '../../common/image-siblings.js'
import { endsAt } from '../../common/padding.js'
import { type FileEntry, type FileType, reject, Score, type Sibling } from '../../format.js'
import { amigaImages, COLOURS } from './picture.js'

export const MAP_NAME = 'LAND.ORG'
export const TILE_SETS = ['TILESETA', 'TILESETB', 'TILESALT']
const CONTINENTS = 4
const SIDE = 64
const MAP_BYTES = CONTINENTS * SIDE * SIDE
const TILES_PER_SET = 36
const TILE_WIDTH = 48
const TILE_HEIGHT = 34
const WATER = 32
/** On all but the first continent, three tiles from here on have other pictures. */
const FIRST_ALTERED = 17
/** The last tile of each kind of ground, and its EGA colour on the overview. */
const GROUND: [last: number, colour: number][] = [
  [1, 10],
  [7, 15],
  [19, 4],
  [31, 9],
  [WATER, 1],
  [45, 2],
  [58, 14],
  [71, 6],
]
const OVERVIEW = { cell: 3, gap: 4 }

export interface TileSets {
  /** In the order of `TILE_SETS`. */
  sets: (Image[] | undefined)[]
  /** Where each set has colours of its own, how many. They then follow each other in one palette. */
  coloursEach: number
  dependsOn: FileEntry[]
}

function tileAt(map: Buffer, continent: number, column: number, row: number): number {
  const tile = map[(continent * SIDE + SIDE - 1 - row) * SIDE + column]! & 0x7f
  return tile < 2 * TILES_PER_SET ? tile : WATER
}

function overview(source: ByteSource): Image {
  const pitch = SIDE * OVERVIEW.cell + OVERVIEW.gap
  const side = 2 * pitch - OVERVIEW.gap
  async function draw(): Promise<Raster> {
    const map = await readRange(source, 0, MAP_BYTES)
    const pixels = new Uint8Array(side * side).map((_, at) => {
      const x = at % side
      const y = Math.floor(at / side)
      const column = Math.floor((x % pitch) / OVERVIEW.cell)
      const row = Math.floor((y % pitch) / OVERVIEW.cell)
      if (column >= SIDE || row >= SIDE) return 0
      const tile = tileAt(map, Math.floor(x / pitch) + 2 * Math.floor(y / pitch), column, row)
      return GROUND.find(([last]) => tile <= last)![1]
    })
    return { pixels, palette: EGA }
  }
  return { kind: 'image', width: side, height: side, colours: 16, draw }
}

/** A tile that is absent or of another size stays blank. */
async function tilesOf(
  continent: number,
  { sets, coloursEach }: TileSets,
): Promise<{ tiles: Uint8Array[]; palette: Palette }> {
  const palette: Palette = paletteOf(0, () => [0, 0, 0])
  const tiles = await mapInTurn(
    times(2 * TILES_PER_SET, tile => tile),
    async tile => {
      const altered =
        tile >= FIRST_ALTERED &&
        tile < FIRST_ALTERED + 3 &&
        sets[2]?.[3 * (continent - 1) + tile - FIRST_ALTERED]
      const set = altered ? 2 : Math.floor(tile / TILES_PER_SET)
      const image = altered || sets[set]?.[tile % TILES_PER_SET]
      if (image?.width !== TILE_WIDTH || image.height !== TILE_HEIGHT) {
        return new Uint8Array(TILE_WIDTH * TILE_HEIGHT)
      }
      const raster = await image.draw()
      for (let index = 0; index < (coloursEach || 256); index++) {
        palette.rgba.set(colourAt(raster.palette, index), 4 * (set * coloursEach + index))
      }
      palette.origin = raster.palette.origin
      return raster.pixels.map(index => index + set * coloursEach)
    },
  )
  return { tiles, palette }
}

function continentImage(source: ByteSource, continent: number, tileSets: TileSets): Image {
  const width = SIDE * TILE_WIDTH
  const height = SIDE * TILE_HEIGHT
  async function draw(): Promise<Raster> {
    const map = await readRange(source, 0, MAP_BYTES)
    const { tiles, palette } = await tilesOf(continent, tileSets)
    const rows = tiles.map(tile =>
      times(TILE_HEIGHT, y => tile.subarray(y * TILE_WIDTH, (y + 1) * TILE_WIDTH)),
    )
    const pixels = new Uint8Array(width * height)
    for (let y = 0; y < height; y++) {
      for (let column = 0; column < SIDE; column++) {
        pixels.set(
          rows[tileAt(map, continent, column, Math.floor(y / TILE_HEIGHT))]![y % TILE_HEIGHT]!,
          y * width + column * TILE_WIDTH,
        )
      }
      await yieldToLoop()
    }
    return { pixels, palette }
  }
  return {
    kind: 'image',
    width,
    height,
    colours: 256,
    guessed: tileSets.sets[0]?.[0]?.guessed,
    draw,
  }
}

export function mapSiblings(source: ByteSource, tileSets: TileSets | undefined): Sibling[] {
  if (source.size < MAP_BYTES) throw damaged(`the map has ${source.size} of its ${MAP_BYTES} bytes`)
  const siblings = pngSibling(overview(source))
  if (!tileSets?.sets[0] || !tileSets.sets[1]) return siblings
  const content = times(CONTINENTS, continent =>
    pngSibling(continentImage(source, continent, tileSets), decimal(continent, 3)),
  ).flat()
  return [...siblings, { suffix: '.frames', content, dependsOn: tileSets.dependsOn }]
}

/** On the Amiga it is a file, with the tile sets beside it. */
export const looseMap: FileType = {
  probe: async ({ file }) =>
    file.name.toUpperCase() === MAP_NAME && (await endsAt(file.bytes, MAP_BYTES))
      ? { score: Score.structure + 2 }
      : reject(`it is no ${MAP_NAME} of ${MAP_BYTES} bytes`),

  open: async ({ bytes }, context) => ({
    summary: "King's Bounty's world map",
    async siblings() {
      const files = await mapInTurn(TILE_SETS, name => findOnDisks(name, context))
      const sets = await mapInTurn(
        files,
        file => file && unlessDamaged(() => amigaImages(file.bytes, context.store)),
      )
      return mapSiblings(bytes, {
        sets,
        coloursEach: COLOURS,
        dependsOn: files.filter(file => file !== undefined),
      })
    },
  }),
}
