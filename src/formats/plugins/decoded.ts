/** A plug-in's decoded files as siblings. */
import { checkImageSize, checkLimit } from '../../io/limits.js'
import { paletteFromBytes } from '../../media/palette.js'
import {
  type Animation,
  hasPixels,
  type Image,
  type Media,
  type Raster,
  type Sound,
  type Text,
} from '../../media/values.js'
import type * as Plugin from '../../plugin/types.js'
import { checkImages } from '../common/image-siblings.js'
import type { Log, Sibling } from '../format.js'
import { exactly, isSize, sourceFrom } from './bytes.js'
import type { Guard } from './guard.js'

const SUFFIX = /^\.[^/\p{Cc}]+$/u
/** With these, a sibling could take the name of one of the gallery's files. */
const WEB_SUFFIX = /\.(html|js|css)$/i
const COLOURS = 256
const MAX_RATE = 2 ** 24
/** A GIF counts hundredths of a second in 16 bits. */
const MAX_FRAME_SECONDS = 655

function imageFrom(image: Plugin.Image, guard: Guard): Image {
  const { width, height } = image
  const transparent = Boolean(image.transparent)
  guard.expect(isSize(width) && isSize(height), `${width} by ${height} is no size for an image`)
  checkImageSize(width, height)
  async function draw(): Promise<Raster> {
    const { pixels, palette, alpha } = await guard.run(async () => ({ ...(await image.draw()) }))
    const isPalette = palette instanceof Uint8Array && palette.length % 3 === 0
    guard.expect(isPalette && palette.length <= 3 * COLOURS, 'draw gave no palette of RGB bytes')
    guard.expect(!alpha || alpha instanceof Uint8Array, 'draw gave alpha that is no bytes')
    guard.expect(!alpha || transparent, 'draw gave alpha for an image that is not transparent')
    const colours = paletteFromBytes(palette, 3)
    alpha?.subarray(0, COLOURS).forEach((opacity, index) => {
      colours.rgba[4 * index + 3] = opacity
    })
    return { pixels: exactly(width * height, pixels, 'draw', guard), palette: colours }
  }
  return { kind: 'image', width, height, colours: COLOURS, transparent, draw }
}

function animationFrom(given: readonly Plugin.Frame[], guard: Guard): Animation | undefined {
  const frames = given.map(({ image, seconds }) => {
    guard.expect(seconds >= 0 && seconds <= MAX_FRAME_SECONDS, `a frame lasts ${seconds} seconds`)
    return { image: imageFrom(image, guard), seconds }
  })
  checkImages(frames.map(frame => frame.image))
  const shown = frames.filter(frame => hasPixels(frame.image))
  return shown.length > 0 ? { kind: 'animation', frames: shown } : undefined
}

function soundFrom({ rate, bits, channels = 1, samples }: Plugin.Sound, guard: Guard): Sound {
  guard.expect(isSize(rate) && rate > 0 && rate <= MAX_RATE, `${rate} is no rate for a sound`)
  guard.expect([8, 16].includes(bits), `a sound has ${bits} bits, not 8 or 16`)
  guard.expect([1, 2].includes(channels), `a sound has ${channels} channels, not 1 or 2`)
  const source = sourceFrom(samples, guard)
  guard.expect(source.size % ((channels * bits) / 8) === 0, 'a sound ends within a sample')
  return { kind: 'sound', rate, bits, channels, samples: source }
}

function textFrom(text: () => string | Promise<string>, guard: Guard): Text {
  async function write(): Promise<string> {
    const written = await guard.run(text)
    guard.expect(typeof written === 'string', 'text gave no string')
    checkLimit('textBytes', written.length)
    return written
  }
  return { kind: 'text', write }
}

/** There is none for a picture without pixels. */
function mediaFrom(decoded: Plugin.Decoded, guard: Guard): Media | undefined {
  if ('image' in decoded) {
    const image = imageFrom(decoded.image, guard)
    return hasPixels(image) ? image : undefined
  }
  if ('animation' in decoded) return animationFrom(decoded.animation, guard)
  if ('sound' in decoded) return soundFrom(decoded.sound, guard)
  guard.expect('text' in decoded, `${decoded.suffix} is no image, animation, sound or text`)
  return textFrom(() => decoded.text(), guard)
}

export function siblingsFrom(list: readonly Plugin.Decoded[], guard: Guard, log: Log): Sibling[] {
  const siblings = guard.each(list, log, decoded => {
    const { suffix } = decoded
    guard.expect(typeof suffix === 'string' && SUFFIX.test(suffix), `${suffix} is no suffix`)
    guard.expect(!WEB_SUFFIX.test(suffix), `${suffix} is kept for the gallery`)
    const content = mediaFrom(decoded, guard)
    return content ? [{ suffix, content }] : []
  })
  return siblings.flat()
}
