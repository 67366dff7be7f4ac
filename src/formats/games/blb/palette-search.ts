/** Colours for pictures that have none. The archive does not record which the game uses. */
import { unlessDamaged } from '../../../io/errors.js'
import { once, perKey } from '../../../io/memo.js'
import { addTo, hex } from '../../../io/numbers.js'
import { readAll, readStart } from '../../../io/source.js'
import { yieldToLoop } from '../../../io/tasks.js'
import { greyRamp, type Palette } from '../../../media/palette.js'
import { firstPaletteOf } from '../../common/smacker-header.js'
import type { Context, FileEntry } from '../../format.js'
import { readAnimationHeader } from './animation.js'
import { type BlbArchive, type Resource, Type } from './archive.js'
import { type BitmapHeader, Flag, PALETTE_BYTES, paletteAt, readBitmapHeader } from './bitmap.js'
import type { IdSpace } from './id-space.js'
import { backgroundIdOfCursor, videoIdOfCursor } from './ids.js'
import { matchBackgrounds } from './overlay.js'

/** A slice of a palette is padded with 100 to 210 entries of one colour. */
const MIN_FILLER_ENTRIES = 96
const MAX_SHARE_ON_FILLER = 1 / 4

/** Whether much of a picture would come out in the colour that pads a palette. */
function fallsOnFiller({ rgba }: Palette, pixels: Uint8Array): boolean {
  const colours = new Uint32Array(rgba.buffer, rgba.byteOffset, 256)
  const entries = new Map<number, number[]>()
  colours.forEach((colour, index) => addTo(entries, colour, index))
  const filler = [...entries].find(([, indices]) => indices.length >= MIN_FILLER_ENTRIES)?.[0]
  if (filler === undefined || entries.size === 1) return false
  const visible = pixels.filter(index => index !== 0)
  return (
    visible.filter(index => colours[index] === filler).length > visible.length * MAX_SHARE_ON_FILLER
  )
}

async function paletteOffsetIn({ type, bytes }: Resource): Promise<number | undefined> {
  if (type === Type.bitmap) return (await readBitmapHeader(bytes)).paletteOffset
  if (type === Type.animation) return (await readAnimationHeader(bytes)).paletteOffset
  return type === Type.palette ? 0 : undefined
}

/** The palette that an entry holds, if it has one that can be read. */
const ownPalette = perKey((resource: Resource) =>
  unlessDamaged(async () => {
    if (resource.linkTarget !== undefined) return undefined
    if (resource.type === Type.video) return firstPaletteOf(resource.bytes)
    const offset = await paletteOffsetIn(resource)
    if (offset === undefined) return undefined
    const bytes = await (resource.type === Type.animation
      ? readAll(resource.bytes)
      : readStart(resource.bytes, offset + PALETTE_BYTES))
    return paletteAt(bytes, offset)
  }),
)

async function borrow(owner: Resource | undefined, reason: string): Promise<Palette | undefined> {
  const palette = owner && (await ownPalette(owner))
  return palette && { ...palette, origin: `from ${hex(owner.id, 8)}, ${reason}` }
}

export class PaletteSearch {
  /** A link may lead to a sprite of another archive, which then needs a search of its own. */
  private readonly backgroundsIn = perKey((archive: BlbArchive) =>
    once(async () =>
      matchBackgrounds(
        archive.resources,
        (await this.ids()).archives.flatMap(each => each.resources),
      ),
    ),
  )

  private readonly earlierOwners = new Map<Resource, Resource | undefined>()

  constructor(
    readonly ids: () => Promise<IdSpace>,
    private readonly context: Context,
  ) {}

  async named(id: string): Promise<Palette | undefined> {
    return /^[0-9A-F]{8}$/.test(id)
      ? borrow((await this.ids()).find(parseInt(id, 16)), 'given by --palette')
      : undefined
  }

  /** `id` is the one it was asked for by, which for a link is not the payload's own. */
  async forBitmap(
    id: number,
    payload: Resource,
    { flags }: BitmapHeader,
    pixels: Uint8Array,
  ): Promise<Palette> {
    return (
      (await this.chosen()) ??
      (await borrow(
        (await this.ids()).find(backgroundIdOfCursor(id)),
        'guessed by the cursor id',
      )) ??
      (await borrow(await this.videoOfCursor(id), 'guessed by the cursor id')) ??
      (flags & Flag.position ? await this.byOverlay(payload) : undefined) ??
      this.nearestSuitable(payload, pixels)
    )
  }

  /** The files that a picture's colours may come from. Finding the one would take drawing it. */
  async lendersFor(id: number, isPlaced: boolean): Promise<FileEntry[]> {
    const ids = await this.ids()
    const { palette } = this.context
    const owners = [
      typeof palette === 'string' ? parseInt(palette, 16) : NaN,
      backgroundIdOfCursor(id),
      videoIdOfCursor(id),
    ]
    const archives = isPlaced
      ? ids.archives
      : owners.flatMap(owner => ids.find(owner)?.archive ?? [])
    return archives.map(archive => archive.file)
  }

  async forAnimation(payload: Resource, pixels: Uint8Array): Promise<Palette> {
    return (await this.chosen()) ?? this.nearestSuitable(payload, pixels)
  }

  private async videoOfCursor(id: number): Promise<Resource | undefined> {
    const found = (await this.ids()).find(videoIdOfCursor(id))
    return found?.type === Type.video ? found : undefined
  }

  private async chosen(): Promise<Palette | undefined> {
    const { palette, log } = this.context
    if (typeof palette !== 'string') return palette
    const found = await this.named(palette)
    if (!found) log.note(`it has no palette ${palette}, so its palettes are guessed`)
    return found
  }

  private async byOverlay(sprite: Resource): Promise<Palette | undefined> {
    return borrow((await this.backgroundsIn(sprite.archive)()).get(sprite), 'guessed by overlay')
  }

  private async nearestSuitable(resource: Resource, pixels: Uint8Array): Promise<Palette> {
    for (
      let owner = await this.nearestEarlier(resource);
      owner;
      owner = await this.nearestEarlier(owner)
    ) {
      const palette = (await borrow(owner, 'guessed as the nearest earlier palette'))!
      if (owner.type !== Type.palette || !fallsOnFiller(palette, pixels)) return palette
      await yieldToLoop()
    }
    return greyRamp(256)
  }

  /** A video's colours are its own affair. */
  private async nearestEarlier(resource: Resource): Promise<Resource | undefined> {
    const passed = [resource]
    let owner: Resource | undefined
    for (let position = resource.position - 1; position >= 0; position--) {
      const earlier = resource.archive.resources[position]!
      owner =
        earlier.type !== Type.video && (await ownPalette(earlier))
          ? earlier
          : this.earlierOwners.get(earlier)
      if (owner || this.earlierOwners.has(earlier)) break
      passed.push(earlier)
      await yieldToLoop()
    }
    for (const each of passed) this.earlierOwners.set(each, owner)
    return owner
  }
}
