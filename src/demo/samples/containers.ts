/** The demo's games once more, inside each container. */
import { join } from '../../io/fields.js'
import { resealed, writeAdf } from '../../writers/adf.js'
import type { Files } from '../../writers/files.js'
import { writeIso, writeRawRip } from '../../writers/iso.js'
import { writeBountySound } from '../../writers/kings-bounty.js'
import { writeZip } from '../../writers/zip.js'
import { beep, STORY } from '../art.js'
import { alone, type Sample, type Seed } from '../sample.js'
import { agiDemo } from './agi.js'
import { algDemo } from './alg.js'
import { kingsBountyDemo } from './kings-bounty.js'

const flat = (): Record<string, Buffer> => ({
  BEEP: writeBountySound(beep(), 8000),
  'A.TXT': join(STORY),
})
const deep = (): Files => ({ ...flat(), GAME: { DEEP: { LONG: Buffer.alloc(40_000, 1) } } })

function floppySeed(isFast: boolean): Seed {
  return { bytes: writeAdf(deep(), { isFast }), wrap: mutant => ({ 'a.adf': resealed(mutant) }) }
}

const containers: Sample[] = [
  {
    format: 'zip',
    files: () => ({ 'agi.zip': writeZip({ GAME: agiDemo() }) }),
    seeds: () => ({
      'zip-deflated': alone('a.zip', writeZip(deep())),
      'zip-stored': alone('a.zip', writeZip(flat(), { deflated: false })),
    }),
  },
  {
    format: 'iso',
    files: () => ({ 'laser.iso': writeIso({ 'LASER.LIB': algDemo() }) }),
    seeds: () => ({
      iso: alone('a.iso', writeIso(flat())),
      'iso-rock-ridge': alone('a.iso', writeIso({ ...flat(), link: 'A.TXT' })),
      'iso-raw': alone('a.bin', writeRawRip(writeIso(flat()), 2)),
    }),
  },
  {
    format: 'adf',
    files: () => ({ 'bounty.adf': writeAdf({ GAME: kingsBountyDemo() }) }),
    seeds: () => ({ 'adf-old': floppySeed(false), 'adf-fast': floppySeed(true) }),
  },
]

export const containerSamples = containers.map(sample => ({ ...sample, folder: 'disks' }))
