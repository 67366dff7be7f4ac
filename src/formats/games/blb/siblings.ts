import { decoderFor } from '../../../io/code-pages.js'
import { damaged } from '../../../io/errors.js'
import { readAll } from '../../../io/source.js'
import { dependingOn, pngSibling } from '../../common/image-siblings.js'
import { swatchImage } from '../../common/swatch.js'
import { jsonSibling, readForText, textSibling } from '../../common/text-siblings.js'
import type { Context, Log, Sibling } from '../../format.js'
import { animationSiblings } from './animation.js'
import { OverlayType, type Resource, Type } from './archive.js'
import { bitmapImage, Flag, PALETTE_BYTES, paletteAt, readBitmapHeader } from './bitmap.js'
import type { IdSpace } from './id-space.js'
import type { PaletteSearch } from './palette-search.js'
import { sceneRecords } from './scene-data.js'
import { soundOf } from './sound.js'
import { textLines } from './text.js'
import { fontSiblings, subtitleSiblings } from './translation.js'

/** A translation's sound is coded as the one that it replaces. */
async function soundSiblings(
  entry: Resource,
  payload: Resource,
  ids: () => Promise<IdSpace>,
  log: Log,
): Promise<Sibling[]> {
  const coded = entry.archive.isOverlay ? (await ids()).original(entry.id) : entry
  if (!coded) {
    log.note("the game's own sound is not at hand to tell its coding, so it is offered raw only")
    return []
  }
  const content = soundOf(await payload.bytesAtTrueLength(), coded.sideByte)
  return [
    { suffix: '.wav', content, dependsOn: coded === entry ? undefined : [coded.archive.file] },
  ]
}

/** A link has its own id and side data, and takes its type and bytes from `payload`. */
export async function siblingsOf(
  entry: Resource,
  payload: Resource,
  palettes: PaletteSearch,
  context: Context,
  log: Log,
): Promise<Sibling[]> {
  const { bytes, archive } = payload
  const decode = decoderFor(context.encoding, 'windows-1252')
  switch (payload.type) {
    case Type.bitmap: {
      const header = await readBitmapHeader(bytes)
      if (header.pixelOffset === undefined) return []
      const image = bitmapImage(bytes, header, pixels =>
        palettes.forBitmap(entry.id, payload, header, pixels),
      )
      const isPlaced = (header.flags & Flag.position) !== 0
      return dependingOn(
        image.guessed ? await palettes.lendersFor(entry.id, isPlaced) : [],
        pngSibling(image),
      )
    }
    case Type.palette:
      if (bytes.size < PALETTE_BYTES) {
        throw damaged(`the palette has ${bytes.size} of its ${PALETTE_BYTES} bytes`)
      }
      return pngSibling(swatchImage(256, async () => paletteAt(await readAll(bytes), 0)))
    case Type.animation:
      return dependingOn(
        context.palette ? await palettes.lendersFor(entry.id, false) : [],
        await animationSiblings(bytes, entry.id, pixels => palettes.forAnimation(payload, pixels)),
      )
    case Type.sound:
    case Type.music:
      return soundSiblings(entry, payload, palettes.ids, log)
    case Type.text:
      return [textSibling('.txt', async () => textLines(await readForText(bytes), decode))]
    case OverlayType.font:
      return archive.isOverlay ? fontSiblings(payload) : []
    case OverlayType.subtitles:
      return archive.isOverlay
        ? subtitleSiblings(payload, (await palettes.ids()).find(entry.id), decode)
        : []
    case Type.data:
      return [jsonSibling(async () => sceneRecords(await readForText(bytes)))]
    default:
      return []
  }
}
