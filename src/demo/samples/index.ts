import type { Sample, Seed } from '../sample.js'
import { agiSample } from './agi.js'
import { algSample } from './alg.js'
import { blbSample } from './blb.js'
import { cineSample } from './cine.js'
import { containerSamples } from './containers.js'
import { everydaySamples } from './everyday.js'
import { kingsBountySample } from './kings-bounty.js'
import { sciSample } from './sci.js'
import { smackerSample } from './smacker.js'

/** One for each format, in the order of their list. */
export const samples: readonly Sample[] = [
  blbSample,
  agiSample,
  sciSample,
  cineSample,
  kingsBountySample,
  algSample,
  smackerSample,
  ...everydaySamples,
  ...containerSamples,
]

export function allSeeds(): Record<string, Seed> {
  return Object.fromEntries(samples.flatMap(sample => Object.entries(sample.seeds())))
}
