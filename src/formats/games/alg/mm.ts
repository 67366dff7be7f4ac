/** MM, the video. */
import { unlessDamaged } from '../../../io/errors.js'
import { checkLimit } from '../../../io/limits.js'
import { startsOf } from '../../../io/numbers.js'
import { type ByteSource, pieces, readRange } from '../../../io/source.js'
import type { Store } from '../../../io/store.js'
import type { Raster, Sound, Video } from '../../../media/values.js'
import { contrastOf, ENOUGH_CONTRAST } from '../../common/contrast.js'
import { pngSibling } from '../../common/image-siblings.js'
import { Player, type Reel } from '../../common/player.js'
import { type FileType, type Log, reject, Score, type Sibling } from '../../format.js'
import { type Clip, objectionToHeader, walkClip } from './blocks.js'
import { Painter } from './painter.js'

/** Mode 13h shows 320 by 200 pixels on a 4:3 screen. */
const PIXEL_SHAPE = [5, 6] as const
const MAX_FRAMES_TRIED = 256

function soundOf(source: ByteSource, { soundBlocks, rate }: Clip): Sound | undefined {
  if (rate === undefined) return undefined
  const starts = startsOf(soundBlocks.map(block => block.size))
  const samples = pieces(
    soundBlocks.length,
    index => starts[index]!,
    (index, target, offset) => source.readInto(target, soundBlocks[index]!.offset + offset),
  )
  return { kind: 'sound', rate, bits: 8, samples }
}

export function reelOf(
  source: ByteSource,
  { width, height, pictureBlocks, frameEnds }: Clip,
): Reel {
  async function advance(screen: Raster, index: number): Promise<void> {
    const painter = new Painter(width, height, screen)
    for (const { id, offset, size } of pictureBlocks.slice(
      frameEnds[index - 1] ?? 0,
      frameEnds[index],
    )) {
      checkLimit('unpackedBytes', size)
      painter.apply(id, await readRange(source, offset, size))
    }
  }
  return { width, height, advance }
}

/** The first frame from the middle on that shows something. Clips fade in and out. */
async function representativeFrame(video: Video): Promise<Raster> {
  const stride = Math.ceil(video.frameCount / MAX_FRAMES_TRIED)
  const middle = video.frameCount >> 1
  let best = { raster: await video.draw(0), interest: -1 }
  for (const [first, end] of [
    [middle, video.frameCount],
    [0, middle],
  ] as const) {
    for (let index = first; index < end && best.interest < ENOUGH_CONTRAST; index += stride) {
      const raster = await unlessDamaged(() => video.draw(index))
      // Every frame after a damaged one is lost too.
      if (!raster) break
      const interest = contrastOf(raster)
      if (interest > best.interest) best = { raster, interest }
    }
  }
  return best.raster
}

async function siblingsOf(source: ByteSource, store: Store, log: Log): Promise<Sibling[]> {
  const clip = await walkClip(source, log)
  const sound = soundOf(source, clip)
  const soundSiblings = sound ? [{ suffix: '.wav', content: sound }] : []
  const { width, height, framesPerSecond, frameEnds } = clip
  if (frameEnds.length === 0) return soundSiblings
  const player = new Player(reelOf(source, clip), store)
  const video: Video = {
    kind: 'video',
    width,
    height,
    pixelShape: PIXEL_SHAPE,
    frameSeconds: [1, framesPerSecond],
    frameCount: frameEnds.length,
    sound,
    draw: index => player.frame(index),
  }
  return [
    { suffix: '.avi', content: video },
    ...soundSiblings,
    ...pngSibling({
      kind: 'image',
      width,
      height,
      colours: 256,
      draw: () => representativeFrame(video),
    }),
  ]
}

export const mm: FileType = {
  probe({ head }) {
    const objection = objectionToHeader(head)
    return objection ? reject(objection) : { score: Score.shortMagic }
  },
  open: async ({ bytes }, { store }) => ({
    summary: 'an American Laser Games video',
    siblings: log => siblingsOf(bytes, store, log),
  }),
}
