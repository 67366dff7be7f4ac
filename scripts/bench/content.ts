/** Made-up content that packs about as well as the real thing. */
import { tune } from '../../src/demo/art.js'
import { Sketch } from '../../src/demo/sketch.js'
import { times } from '../../src/io/numbers.js'
import type { Rgb } from '../../src/media/palette.js'
import type { Picture } from '../../src/writers/picture.js'
import { type SmackerTrack, writeSmacker } from '../../src/writers/smacker.js'
import type { Random } from '../random.js'

/** Like a photograph in 256 colours: patches of one shade, with grain. It packs to about half. */
export function clay(random: Random, width: number, height: number): Picture {
  const pixels = new Uint8Array(width * height)
  const columns = Math.ceil(width / 32)
  const shades = times(columns * Math.ceil(height / 32), () => 1 + random.below(250))
  for (let y = 0, at = 0, grain = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      if (random.below(2)) grain = random.below(4)
      pixels[at++] = shades[(y >> 5) * columns + (x >> 5)]! + grain
    }
  }
  return { width, height, pixels }
}

/** An oval out of a picture, with index 0 around it. */
export function cutOut(
  from: Picture,
  left: number,
  top: number,
  width: number,
  height: number,
): Picture {
  const pixels = new Uint8Array(width * height).map((_, at) => {
    const x = at % width
    const y = Math.floor(at / width)
    const isInside = ((2 * x) / width - 1) ** 2 + ((2 * y) / height - 1) ** 2 < 1
    return isInside ? from.pixels[(top + y) * from.width + left + x]! : 0
  })
  return { width, height, pixels }
}

export function colours(random: Random): Rgb[] {
  return times(256, () => [random.below(256), random.below(256), random.below(256)])
}

export function adpcmSteps(random: Random, length: number): Buffer {
  return Buffer.from(new Uint8Array(length).map(() => random.below(9) - 4))
}

/** Gives videos of about any size: a second of a figure on a backdrop, with sound, over and over. */
export function videoMaker(random: Random): (bytes: number) => Buffer {
  const scene = clay(random, 320, 240)
  const palette = colours(random)
  const frames = times(15, frame =>
    new Sketch(320, 240).paste(scene, 0, 0).paste(clay(random, 64, 96), 40 + 8 * frame, 100),
  )
  const samples = Buffer.from(
    Int16Array.from(tune(22_050).subarray(0, 22_048), level => level + random.below(64)).buffer,
  )
  const tracks: SmackerTrack[] = [{ rate: 22_050, bits: 16, channels: 1, samples }]
  const made = new Map<number, Buffer>()
  const withLoops = (loops: number): Buffer =>
    made.get(loops) ?? made.set(loops, writeSmacker(frames, palette, { tracks, loops })).get(loops)!
  return bytes =>
    withLoops(Math.max(1, Math.round(bytes / (withLoops(2).length - withLoops(1).length))))
}
