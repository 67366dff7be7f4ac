/** The demo's games once more, inside each container. */
import { gzipSync } from 'node:zlib'
import { RAW_SECTOR_BYTES } from '../../formats/containers/iso/sectors.js'
import { join } from '../../io/fields.js'
import { decimal } from '../../io/numbers.js'
import { resealed, writeAdf } from '../../writers/adf.js'
import { writeFat, writeMsa } from '../../writers/fat.js'
import type { Files } from '../../writers/files.js'
import { writeIso, writeRawRip } from '../../writers/iso.js'
import { writeBountySound } from '../../writers/kings-bounty.js'
import { writeBzip2, writeXz, writeZstd } from '../../writers/packed-streams.js'
import {
  writeArj,
  writeLha,
  writeRar,
  writeRarVolumes,
  writeSevenZip,
  writeTar,
} from '../../writers/stored-archives.js'
import { writeZip } from '../../writers/zip.js'
import { beep, MELODY, STORY, tune } from '../art.js'
import { alone, among, type Sample, type Seed } from '../sample.js'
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

/** The tune lies on the second disk, and the first shows it all the same. */
function floppySet(): Record<string, Buffer> {
  const { 'MRVOL.1': second, ...first } = agiDemo()
  return {
    'agi (Disk 1 of 2).st': writeFat(first),
    'agi (Disk 2 of 2).msa': writeMsa(writeFat({ 'MRVOL.1': second! })),
  }
}

function mixedDisc(): Record<string, Buffer> {
  const data = writeRawRip(writeIso(flat()), 1)
  const stereo = Int16Array.from(
    [...tune(44_100, MELODY.slice(0, 4))].flatMap(sample => [sample, sample >> 1]),
  )
  const sheet = [
    'FILE "mixed.bin" BINARY',
    '  TRACK 01 MODE1/2352',
    '    INDEX 01 00:00:00',
    '  TRACK 02 AUDIO',
    `    INDEX 01 00:00:${decimal(data.length / RAW_SECTOR_BYTES, 2)}`,
  ]
  return {
    'mixed.cue': join(sheet.map(line => `${line}\r\n`)),
    'mixed.bin': join(data, Buffer.from(stereo.buffer)),
  }
}

function archiveSample(format: string, name: string, write: (files: Files) => Buffer): Sample {
  return {
    format,
    files: () => ({ [name]: write({ GAME: { Tune: kingsBountyDemo().Tune! } }) }),
    seeds: () => ({ [format]: alone(name, write(flat())) }),
  }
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
  {
    format: 'fat',
    files: floppySet,
    seeds: () => ({
      fat: alone('a.st', writeFat(deep())),
      msa: alone('a.msa', writeMsa(writeFat(deep()))),
    }),
  },
  { format: 'cue', files: mixedDisc, seeds: () => ({ cue: among(mixedDisc(), 'mixed.cue') }) },
  archiveSample('lha', 'tune.lha', writeLha),
  archiveSample('7z', 'tune.7z', writeSevenZip),
  {
    ...archiveSample('rar', 'tune.rar', writeRar),
    seeds() {
      const [first, second] = writeRarVolumes(flat(), 2)
      return {
        rar: alone('tune.rar', writeRar(flat())),
        'rar-volumes': among({ 'a.rar': first!, 'a.r00': second! }, 'a.rar'),
      }
    },
  },
  archiveSample('arj', 'tune.arj', writeArj),
  archiveSample('tar', 'tune.tar', writeTar),
  archiveSample('gzip', 'tune.adz', files => gzipSync(writeAdf(files))),
  archiveSample('xz', 'tune.tar.xz', files => writeXz(writeTar(files))),
  archiveSample('bzip2', 'tune.tar.bz2', files => writeBzip2(writeTar(files))),
  archiveSample('zstd', 'tune.tar.zst', files => writeZstd(writeTar(files))),
]

export const containerSamples = containers.map(sample => ({ ...sample, folder: 'disks' }))
