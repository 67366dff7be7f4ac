/** The files beside the LIB. None has a magic number, so each needs its extension and a structure that fits. */
import { damaged, unlessDamaged } from '../../../io/errors.js'
import { checkImageSize } from '../../../io/limits.js'
import { perKey } from '../../../io/memo.js'
import { sum } from '../../../io/numbers.js'
import { mapInTurn } from '../../../io/tasks.js'
import { dependingOn, imageSiblings, pngSibling } from '../../common/image-siblings.js'
import { isFiller } from '../../common/padding.js'
import {
  type Candidate,
  type Context,
  type FileEntry,
  type FileType,
  type Neighbours,
  reject,
  Score,
} from '../../format.js'
import {
  backgroundImage,
  paletteOfRanges,
  type Range,
  readBackground,
  readSprites,
  spriteImages,
} from './pictures.js'

const SOUND_RATE = 8000
const SILENCE = 128
/** Below Cinématique's loose files, which have an .ANI too. */
const SCORE = { score: Score.structure - 2 }

const hasExtension = ({ name }: FileEntry, extension: string): boolean =>
  name.toUpperCase().endsWith(`.${extension}`)

function byExtension(
  extension: string,
  check: (candidate: Candidate, context: Context) => Promise<unknown>,
): FileType['probe'] {
  return async (candidate, context) => {
    if (!candidate.forced && !hasExtension(candidate.file, extension)) {
      return reject(`it is not named .${extension}`)
    }
    await check(candidate, context)
    return SCORE
  }
}

/** The game loads its sprites and then its background, each over the colours before. */
const rangesIn = perKey(
  async (folder: Neighbours): Promise<{ ranges: Range[]; files: FileEntry[] }> => {
    const candidates = [...folder.matching(/\.ani$/i), ...folder.matching(/\.vga$/i)]
    const found = await mapInTurn(candidates, file =>
      unlessDamaged<Range>(() =>
        (hasExtension(file, 'ANI') ? readSprites : readBackground)(file.bytes),
      ),
    )
    return {
      ranges: found.flatMap(range =>
        range ? { first: range.first, triples: Buffer.from(range.triples) } : [],
      ),
      files: candidates.filter((_, index) => found[index]),
    }
  },
)

export const background: FileType = {
  probe: byExtension('VGA', ({ file }) => readBackground(file.bytes)),
  open: async ({ bytes }) => ({
    summary: 'an American Laser Games background',
    async siblings() {
      const header = await readBackground(bytes)
      checkImageSize(header.width, header.height)
      return pngSibling(backgroundImage(bytes, header))
    },
  }),
}

export const sprites: FileType = {
  probe: byExtension('ANI', ({ file }) => readSprites(file.bytes)),
  open: async ({ bytes }, context) => ({
    summary: "an American Laser Games game's sprites",
    async siblings() {
      const own = await readSprites(bytes)
      if (typeof context.palette === 'object') {
        return imageSiblings(spriteImages(bytes, own, context.palette), false)
      }
      const { ranges, files } = await rangesIn(await context.neighbours())
      const palette = {
        ...paletteOfRanges([...ranges, own]),
        origin: 'its own colours, over those of the files beside it',
      }
      return dependingOn(files, imageSiblings(spriteImages(bytes, own, palette), false))
    },
  }),
}

/** Bare samples swing around silence, and unlike noise do not take every level equally often. */
async function checkSamples({ file, head, forced }: Candidate, context: Context): Promise<void> {
  if (!hasExtension(file, '8B') || head.length === 0) {
    throw damaged('it is not named .8B, or is empty')
  }
  const samples = head.subarray(0, head.findLastIndex(byte => !isFiller(byte)) + 1)
  const counts = new Array<number>(16).fill(0)
  for (const level of samples) counts[level >> 4]!++
  const even = samples.length / counts.length
  const unevenness = sum(counts.map(count => (count - even) ** 2 / even))
  const isSound =
    Math.abs(sum(samples) / samples.length - SILENCE) < 28 &&
    (samples.length < 128 || unevenness > 45)
  if (isSound || forced) return
  // A gunshot may open with pure noise, so beside a game's other files the extension is enough.
  const isInGame = (await context.neighbours()).matching(/\.(lib|scn)$/i).length > 0
  if (!isInGame) throw damaged('its bytes are not like a sound')
}

export const sound: FileType = {
  probe: byExtension('8B', checkSamples),
  open: async ({ bytes }) => ({
    summary: 'an American Laser Games sound',
    siblings: async () => [
      { suffix: '.wav', content: { kind: 'sound', rate: SOUND_RATE, bits: 8, samples: bytes } },
    ],
  }),
}
