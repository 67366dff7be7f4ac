import { decoderFor } from '../../../io/code-pages.js'
import { borrowingFrom, pngSibling } from '../../common/image-siblings.js'
import { jsonSibling, readForText, textSibling } from '../../common/text-siblings.js'
import type { Context, Sibling } from '../../format.js'
import { animationSiblings } from './animation.js'
import { type Resource, Type } from './archive.js'
import { bitmapImage, Flag, readBitmapHeader } from './bitmap.js'
import type { PaletteSearch } from './palette-search.js'
import { sceneRecords } from './scene-data.js'
import { soundOf } from './sound.js'
import { swatchImage } from './swatch.js'
import { textLines } from './text.js'

/** A link has its own id and side data, and takes its type and bytes from `payload`. */
export async function siblingsOf(
  entry: Resource,
  payload: Resource,
  palettes: PaletteSearch,
  context: Context,
): Promise<Sibling[]> {
  const { bytes } = payload
  switch (payload.type) {
    case Type.bitmap: {
      const header = await readBitmapHeader(bytes)
      if (header.pixelOffset === undefined) return []
      const image = bitmapImage(bytes, header, () => palettes.forBitmap(entry.id, payload, header))
      const isPlaced = (header.flags & Flag.position) !== 0
      return borrowingFrom(
        image.guessed ? await palettes.lendersFor(entry.id, isPlaced) : [],
        pngSibling(image),
      )
    }
    case Type.palette:
      return pngSibling(swatchImage(bytes))
    case Type.animation:
      return borrowingFrom(
        context.palette ? await palettes.lendersFor(entry.id, false) : [],
        await animationSiblings(bytes, entry.id, () => palettes.forAnimation(payload)),
      )
    case Type.sound:
    case Type.music:
      return [{ suffix: '.wav', content: soundOf(bytes, entry.sideByte) }]
    case Type.text: {
      const decode = decoderFor(context.encoding, 'windows-1252')
      return [textSibling('.txt', async () => textLines(await readForText(bytes), decode))]
    }
    case Type.data:
      return [jsonSibling(async () => sceneRecords(await readForText(bytes)))]
    default:
      return []
  }
}
