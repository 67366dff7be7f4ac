/** Entries have no magic numbers. Their extensions say what to try, and their structure confirms it. */
import { largest } from '../../../io/numbers.js'
import { paletteOf, withTransparent } from '../../../media/palette.js'
import type { Image } from '../../../media/values.js'
import { dependingOn, imageSiblings, pngSibling } from '../../common/image-siblings.js'
import { jsonSibling, messageLine, readForText, textSibling } from '../../common/text-siblings.js'
import type { Log, Sibling } from '../../format.js'
import { backgroundImage, readBackground } from './background.js'
import { FONT_NAME, fontSiblings } from './font.js'
import { listingLines } from './listing.js'
import { gameDecoder, readMessages, readRefusals, REFUSALS } from './messages.js'
import { musicSiblings } from './music/index.js'
import { readObjects } from './objects.js'
import { paletteFor } from './palette-search.js'
import { baseNameOf, extensionOf, fileOf, type Resource } from './part.js'
import { sampleSiblings } from './samples.js'
import { scriptsIn } from './scripts.js'
import { readSprites, spritePixels } from './sprites.js'
import type { Surroundings } from './surroundings.js'
import { futureWarsTransparency } from './transparency.js'

/** Grey shows on light and dark backdrops alike. */
const MASK_PALETTE = withTransparent(
  paletteOf(2, index => [index * 128, index * 128, index * 128]),
  0,
)

async function spriteSiblings(
  resource: Resource,
  around: Surroundings,
  log: Log,
): Promise<Sibling[]> {
  const { isSet, frames, losses } = await readSprites(resource)
  if (losses[0]) log.fault(losses[0])
  const palette = await paletteFor(
    resource,
    largest(frames.map(frame => frame.coding.colours)),
    around,
  )
  const images = frames.map((frame, index): Image => {
    const {
      width,
      height,
      coding: { colours },
    } = frame
    const isMask = colours === 2
    return {
      kind: 'image',
      width,
      height,
      colours,
      transparent: true,
      guessed: !isMask,
      async draw() {
        const pixels = await spritePixels(resource.bytes, frame)
        if (isMask) return { pixels, palette: MASK_PALETTE }
        // Operation Stealth's scripts choose the colour as they run. The corner is the best guess.
        const clear =
          around.isFutureWars && !isSet
            ? futureWarsTransparency(baseNameOf(resource), index, height, around.isDos)
            : pixels[0]!
        return { pixels, palette: withTransparent(palette, clear) }
      },
    }
  })
  const lenders =
    palette.lender && images.some(image => image.guessed) ? [fileOf(palette.lender)] : []
  return dependingOn(lenders, imageSiblings(images, !isSet && extensionOf(resource) !== 'MSK'))
}

function refusalSiblings({ bytes }: Resource, { context }: Surroundings): Sibling[] {
  const decode = gameDecoder(context.encoding, false)
  const lines = async (): Promise<string[]> =>
    readRefusals(await readForText(bytes)).flatMap((text, index) =>
      text.length > 0 ? messageLine(index, decode(text)) : [],
    )
  return [textSibling('.txt', lines)]
}

export async function siblingsOf(
  resource: Resource,
  around: Surroundings,
  log: Log,
): Promise<Sibling[]> {
  const { name, bytes } = resource
  const decode = gameDecoder(around.context.encoding, around.isFutureWars)
  if (name.toUpperCase() === FONT_NAME) return fontSiblings(resource, around)
  if (name.toUpperCase() === REFUSALS.name) return refusalSiblings(resource, around)
  switch (extensionOf(resource)) {
    case 'PI1':
    case 'NEO':
      return pngSibling(backgroundImage(resource, await readBackground(resource)))
    case 'ANI':
    case 'ANM':
    case 'MSK':
    case 'SET':
      return spriteSiblings(resource, around, log)
    case 'MSG':
      return [
        textSibling('.txt', async () =>
          [...readMessages(await readForText(bytes)).texts].map(([slot, text]) =>
            messageLine(slot, decode(text).replaceAll('|', '\n')),
          ),
        ),
      ]
    case 'OBJ':
      return [jsonSibling(async () => readObjects(await readForText(bytes), decode))]
    case 'PRC':
    case 'REL':
      return [
        textSibling('.txt', async () =>
          listingLines((await scriptsIn(resource)).scripts, around.isFutureWars, decode),
        ),
      ]
    default:
      return (
        (await musicSiblings(resource, around, decode, log)) ?? sampleSiblings(resource, around)
      )
  }
}
