/** Entries have no magic numbers. Their extensions say what to try, and their structure confirms it. */
import { largest } from '../../../io/numbers.js'
import { paletteOf, withTransparent } from '../../../media/palette.js'
import type { Image } from '../../../media/values.js'
import { borrowingFrom, imageSiblings, pngSibling } from '../../common/image-siblings.js'
import { jsonSibling, messageLine, readForText, textSibling } from '../../common/text-siblings.js'
import type { Sibling } from '../../format.js'
import { backgroundImage, readBackground } from './background.js'
import { listingLines } from './listing.js'
import { gameDecoder, readMessages } from './messages.js'
import { moduleLines, readModule } from './music.js'
import { readObjects } from './objects.js'
import { paletteFor } from './palette-search.js'
import { baseNameOf, extensionOf, fileOf, type Resource } from './part.js'
import { sampleSound, SHORTEST_SAMPLE } from './samples.js'
import { readSprites, spritePixels } from './sprites.js'
import type { Surroundings } from './surroundings.js'
import { futureWarsTransparency } from './transparency.js'
import { scriptsIn } from './usage.js'

/** Grey shows on light and dark backdrops alike. */
const MASK_PALETTE = withTransparent(
  paletteOf(2, index => [index * 128, index * 128, index * 128]),
  0,
)

async function spriteSiblings(resource: Resource, around: Surroundings): Promise<Sibling[]> {
  const { isSet, frames } = await readSprites(resource)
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
  return borrowingFrom(lenders, imageSiblings(images, !isSet && extensionOf(resource) !== 'MSK'))
}

async function sampleSiblings(resource: Resource, around: Surroundings): Promise<Sibling[]> {
  const extension = extensionOf(resource)
  if (extension !== 'AMI' && (resource.bytes.size < SHORTEST_SAMPLE || around.isDos)) {
    return []
  }
  const name = resource.name.toUpperCase()
  // Without an extension, only its use shows that it is a sample.
  let isSample = extension !== ''
  let operand: number | undefined
  for await (const [{ periods, instruments, backgrounds }] of around.usages()) {
    isSample ||= instruments.has(name) || backgrounds.has(name)
    operand ??= periods.get(name)
  }
  const period =
    operand === undefined || around.isFutureWars ? operand : Math.floor(operand / 10) + 50
  return isSample ? [{ suffix: '.wav', content: await sampleSound(resource, period) }] : []
}

export async function siblingsOf(resource: Resource, around: Surroundings): Promise<Sibling[]> {
  const { bytes } = resource
  const decode = gameDecoder(around.context.encoding, around.isFutureWars)
  switch (extensionOf(resource)) {
    case 'PI1':
    case 'NEO':
      return pngSibling(backgroundImage(resource, await readBackground(resource)))
    case 'ANI':
    case 'ANM':
    case 'MSK':
    case 'SET':
      return spriteSiblings(resource, around)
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
        textSibling('.txt', async () => listingLines((await scriptsIn(resource)).scripts, decode)),
      ]
    case 'SPL':
    case 'AMI':
      return sampleSiblings(resource, around)
    case 'DAT':
    case 'MIG':
    case '': {
      const module = await readModule(bytes)
      if (module) return [textSibling('.txt', () => moduleLines(bytes, module, decode))]
      return extensionOf(resource) === '' ? sampleSiblings(resource, around) : []
    }
    default:
      return []
  }
}
