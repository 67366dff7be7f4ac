import { times } from '../../io/numbers.js'
import type { Picture } from '../../writers/picture.js'
import { type SmackerTrack, writeSmacker } from '../../writers/smacker.js'
import { beep, DAY, MELODY, robot, tune } from '../art.js'
import { alone, type Sample, type Seed } from '../sample.js'
import { forest } from '../scenes.js'
import { Sketch } from '../sketch.js'

function film(): Buffer {
  const scene = forest(240, 152, 'SMACKER')
  const walk = robot(2)
  const frames = times(12, frame =>
    scene.cut(0, 0, 240, 152).paste(walk[frame % walk.length]!, 20 + frame * 8, 96),
  )
  const samples = Buffer.from(tune(11_025, MELODY.slice(0, 6)).buffer)
  return writeSmacker(frames, DAY, {
    frameTime: 10_000,
    tracks: [{ rate: 11_025, bits: 16, channels: 1, samples }],
  })
}

let made: Buffer | undefined

/** Two samples hold it, and it is the slowest thing in the demo to write. */
export function smackerDemo(): Buffer {
  made ??= film()
  return Buffer.from(made)
}

function seed(version: 2 | 4, frames: Picture[], samples: Buffer): Seed {
  const tracks: SmackerTrack[] = [
    { rate: 2000, bits: version === 2 ? 8 : 16, channels: version === 2 ? 1 : 2, samples },
    { rate: 2000, bits: 8, channels: 2, samples, isPlain: true },
  ]
  return alone('a.smk', writeSmacker(frames, DAY, { version, tracks }))
}

export const smackerSample: Sample = {
  format: 'smacker',
  files: () => ({ 'walk.smk': smackerDemo() }),
  seeds: () => ({
    'smacker-2': seed(2, robot(1), beep()),
    'smacker-4': seed(4, robot(2), beep()),
    // With trees of one leaf, the sizes in the header are all that bounds the work.
    'smacker-one-leaf': seed(2, [new Sketch(4, 4)], Buffer.alloc(40)),
  }),
}
