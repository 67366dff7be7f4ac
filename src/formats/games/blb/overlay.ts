/**
 * Finds the background that each sprite was cut from, by laying the one on the other. All sprites
 * are tried on a background while it is unpacked, so that each is unpacked once.
 */
import { unlessDamaged } from '../../../io/errors.js'
import { readAll } from '../../../io/source.js'
import { mapInTurn } from '../../../io/tasks.js'
import { type Resource, Type } from './archive.js'
import { type BitmapHeader, bitmapPixels, Flag, readBitmapHeader } from './bitmap.js'

const MAX_SAMPLES = 384
/** True backgrounds share over half of a sprite's indices, and chance gives a few per cent. */
const MIN_SHARE = 0.25
const MIN_HITS = 4

interface Bitmap {
  resource: Resource
  header: BitmapHeader
}

interface Sprite {
  resource: Resource
  /** Screen x, screen y and index of visible pixels spread over it. */
  samples: Int32Array
  best?: { background: Resource; hits: number; distance: number }
}

async function bitmapsAmong(resources: readonly Resource[]): Promise<Bitmap[]> {
  const candidates = resources.filter(
    ({ type, linkTarget }) => type === Type.bitmap && linkTarget === undefined,
  )
  const found = await mapInTurn(candidates, async resource => {
    const header = await unlessDamaged(() => readBitmapHeader(resource.bytes))
    return header?.pixelOffset === undefined ? [] : { resource, header }
  })
  return found.flat()
}

function pixelsOf({ resource, header }: Bitmap): Promise<Uint8Array | undefined> {
  return unlessDamaged(async () => bitmapPixels(await readAll(resource.bytes), header))
}

function samplesOf(pixels: Uint8Array, { x, y, width }: BitmapHeader): Int32Array {
  let visible = 0
  for (let at = 0; at < pixels.length; at++) if (pixels[at] !== 0) visible++
  const count = Math.min(visible, MAX_SAMPLES)
  const samples = new Int32Array(count * 3)
  for (let at = 0, seen = 0, taken = 0; taken < count; at++) {
    if (pixels[at] === 0) continue
    seen++
    if ((seen - 1) * count < taken * visible) continue
    samples.set([x + (at % width), y + Math.floor(at / width), pixels[at]!], 3 * taken)
    taken++
  }
  return samples
}

function countHits(
  samples: Int32Array,
  pixels: Uint8Array,
  { x, y, width, height }: BitmapHeader,
): number {
  let hits = 0
  for (let at = 0; at < samples.length; at += 3) {
    const column = samples[at]! - x
    const row = samples[at + 1]! - y
    const isInside = column >= 0 && column < width && row >= 0 && row < height
    if (isInside && pixels[row * width + column] === samples[at + 2]) hits++
  }
  return hits
}

/** Maps each placed sprite of `own` that has no palette to its background among `all`. */
export async function matchBackgrounds(
  own: readonly Resource[],
  all: readonly Resource[],
): Promise<Map<Resource, Resource>> {
  const isOwn = new Set(own)
  const bitmaps = await bitmapsAmong(all)
  const placed = bitmaps.filter(
    ({ resource, header }) =>
      isOwn.has(resource) && (header.flags & (Flag.position | Flag.palette)) === Flag.position,
  )
  const sprites = await mapInTurn(placed, async (bitmap): Promise<Sprite> => ({
    resource: bitmap.resource,
    samples: samplesOf((await pixelsOf(bitmap)) ?? new Uint8Array(), bitmap.header),
  }))

  await mapInTurn(
    bitmaps.filter(({ header }) => header.flags & Flag.palette),
    async bitmap => {
      const pixels = await pixelsOf(bitmap)
      if (!pixels) return
      const background = bitmap.resource
      for (const sprite of sprites) {
        const hits = countHits(sprite.samples, pixels, bitmap.header)
        if (hits < Math.max(MIN_HITS, (sprite.samples.length / 3) * MIN_SHARE)) continue
        // Of equally good backgrounds, the one nearest in the index is the likeliest.
        const distance = isOwn.has(background)
          ? Math.abs(background.position - sprite.resource.position)
          : Infinity
        const { best } = sprite
        if (!best || hits > best.hits || (hits === best.hits && distance < best.distance)) {
          sprite.best = { background, hits, distance }
        }
      }
    },
  )
  return new Map(
    sprites.flatMap(({ resource, best }) => (best ? [[resource, best.background]] : [])),
  )
}
