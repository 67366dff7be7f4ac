/** MM, the video. */
import { unlessDamaged } from '../../../io/errors.js'
import { startsOf } from '../../../io/numbers.js'
import { type ByteSource, pieces } from '../../../io/source.js'
import type { Store } from '../../../io/store.js'
import type { Raster, Sound, Video } from '../../../media/values.js'
import { pngSibling } from '../../common/image-siblings.js'
import { type FileType, type Log, reject, Score, type Sibling } from '../../format.js'
import { type Clip, objectionToHeader, walkClip } from './blocks.js'
import { Player } from './player.js'

/** Mode 13h shows 320 by 200 pixels on a 4:3 screen. */
const PIXEL_SHAPE = [5, 6] as const
/** The mean distance from the mean brightness, of 255, from which a frame shows something. */
const ENOUGH_CONTRAST = 8
const MOST_FRAMES_TRIED = 256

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

/** Brightness only breaks ties, so that any flat colour is preferred to black. */
function interestOf({ pixels, palette: { rgba } }: Raster): number {
  const counts = new Uint32Array(256)
  for (let at = 0; at < pixels.length; at++) counts[pixels[at]!]!++
  const brightness = (index: number): number =>
    (rgba[index * 4]! + rgba[index * 4 + 1]! + rgba[index * 4 + 2]!) / 3
  const meanOf = (value: (index: number) => number): number =>
    counts.reduce((total, count, index) => total + count * value(index), 0) / pixels.length
  const mean = meanOf(brightness)
  return meanOf(index => Math.abs(brightness(index) - mean)) + mean / 1000
}

/** The first frame from the middle on that shows something. Clips fade in and out. */
async function representativeFrame(video: Video): Promise<Raster> {
  const stride = Math.ceil(video.frameCount / MOST_FRAMES_TRIED)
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
      const interest = interestOf(raster)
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
  const player = new Player(source, clip, store)
  const video: Video = {
    kind: 'video',
    width,
    height,
    pixelShape: PIXEL_SHAPE,
    framesPerSecond,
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
