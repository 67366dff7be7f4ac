/** RAD's Smacker videos, versions 2 and 4. */
import { unlessDamaged } from '../../../io/errors.js'
import { checkLimit } from '../../../io/limits.js'
import { once } from '../../../io/memo.js'
import type { ByteSource } from '../../../io/source.js'
import type { Store } from '../../../io/store.js'
import { tracer } from '../../../io/trace.js'
import { hasPixels, type Raster, type Video } from '../../../media/values.js'
import { contrastOf, ENOUGH_CONTRAST } from '../../common/contrast.js'
import { pngSibling } from '../../common/image-siblings.js'
import { blankScreen, copyOf, play, Player, type Reel } from '../../common/player.js'
import {
  changedPalette,
  Flag,
  HAS_PALETTE,
  type Header,
  isSmacker,
  readSmackerHeader,
} from '../../common/smacker-header.js'
import { type Format, type Log, reject, Score, type Sibling } from '../../format.js'
import { Bits } from './bits.js'
import { type Frames, pictureOffset, readFrames } from './frames.js'
import { PictureDecoder } from './picture.js'
import { soundOf } from './sound.js'

const trace = tracer('decode')

/** Ten seconds of most videos. */
const MAX_THUMBNAIL_FRAMES = 150
/** A frame with this much more contrast than the one before is still fading in. */
const FADE = 1.02

async function readDecoder(source: ByteSource, header: Header): Promise<PictureDecoder> {
  return new PictureDecoder(header, await Bits.read(source, header.treesOffset, header.treeBytes))
}

function reelOf(
  source: ByteSource,
  { width, height }: Header,
  { starts, contents }: Frames,
  decoder: () => Promise<PictureDecoder>,
): Reel {
  async function advance(screen: Raster, index: number): Promise<void> {
    const bits = await Bits.read(source, starts[index]!, starts[index + 1]! - starts[index]!)
    if (contents[index]! & HAS_PALETTE) screen.palette = changedPalette(screen.palette, bits.bytes)
    bits.position = 8 * pictureOffset(bits.bytes, contents[index]!)
    const pictures = await decoder()
    pictures.paint(screen.pixels, bits)
  }
  return { width, height, advance }
}

/** The first frame that has faded in. It is played on a screen of its own, and leaves nothing in the cache. */
async function thumbnail(reel: Reel, frameCount: number): Promise<Raster> {
  const screen = blankScreen(reel)
  await play(reel, screen, 0)
  let best = { raster: copyOf(screen), contrast: contrastOf(screen) }
  let index = 1
  for (; index < Math.min(frameCount, MAX_THUMBNAIL_FRAMES); index++) {
    if (!(await unlessDamaged(() => play(reel, screen, index).then(() => true)))) break
    const contrast = contrastOf(screen)
    if (contrast > best.contrast * FADE) best = { raster: copyOf(screen), contrast }
    else if (best.contrast >= ENOUGH_CONTRAST) break
  }
  trace('playing %d frames for a thumbnail', index)
  return best.raster
}

async function siblingsOf(source: ByteSource, store: Store, log: Log): Promise<Sibling[]> {
  const header = await readSmackerHeader(source)
  const { width, height, frameCount, frameSeconds, flags } = header
  checkLimit('imageSide', Math.max(width, height))
  checkLimit('videoPixels', width * height)
  checkLimit('videoBlocks', frameCount)
  checkLimit('treeBytes', header.treeBytes)
  checkLimit('seconds', (frameCount * frameSeconds[0]) / frameSeconds[1])
  const frames = await readFrames(source, header, log)
  const sounds = frames.tracks.map(track => soundOf(source, track, store))
  const soundSiblings = sounds.map((content, index) => ({
    suffix: index === 0 ? '.wav' : `.track${index + 1}.wav`,
    content,
  }))
  if (frames.count === 0 || !hasPixels(header)) return soundSiblings

  const kept = store.slots<PictureDecoder>(decoder => decoder.bytes)
  async function cachedDecoder(): Promise<PictureDecoder> {
    const decoder = kept.get(0) ?? (await readDecoder(source, header))
    kept.set(0, decoder)
    return decoder
  }
  const player = new Player(reelOf(source, header, frames, cachedDecoder), store)
  const video: Video = {
    kind: 'video',
    width,
    height,
    pixelShape: [1, flags & Flag.doubleHeight ? 2 : 1],
    frameSeconds,
    frameCount: frames.count,
    sound: sounds[0],
    draw: index => player.frame(index),
  }
  const draw = (): Promise<Raster> =>
    thumbnail(
      reelOf(
        source,
        header,
        frames,
        once(() => readDecoder(source, header)),
      ),
      frames.count,
    )
  return [
    { suffix: '.avi', content: video },
    ...soundSiblings,
    ...pngSibling({ kind: 'image', width, height, colours: 256, draw }),
  ]
}

export const smacker: Format = {
  name: 'smacker',
  title: 'Smacker videos',
  isHeld: true,
  files: [
    {
      probe: ({ head }) =>
        isSmacker(head)
          ? { score: Score.magic }
          : reject('it lacks the magic number of a Smacker video'),
      open: async ({ bytes }, { store }) => ({
        summary: 'a Smacker video',
        playable: true,
        siblings: log => siblingsOf(bytes, store, log),
      }),
    },
  ],
}
