/** Loose pictures and sounds, as any game may have them. */
import { join, le16, le32 } from '../../io/fields.js'
import { write8svx, writeForm, writeIlbm, writePcx, writeVoc } from '../../writers/everyday.js'
import { asBytes, beep, DAY, DUSK, key, MELODY, robot, tune } from '../art.js'
import { alone, type Sample } from '../sample.js'
import { forest, workshop } from '../scenes.js'

const FOLDER = 'everyday'
const RATE = 4000
/** A VOC block states a rate as 256 less the microseconds of a sample. */
const TIME_CONSTANT = 256 - 1_000_000 / RATE

const notes = (bias: number): Buffer => asBytes(tune(RATE, MELODY.slice(0, 4)), bias)
const shortBeep = (): Buffer => beep().subarray(0, 40)

const vocOf = (samples: Buffer): Buffer =>
  writeVoc([
    [1, join(TIME_CONSTANT, 0, samples)],
    [3, join(le16(RATE / 4), TIME_CONSTANT)],
    [2, samples],
  ])

const iffSample: Sample = {
  format: 'iff',
  folder: FOLDER,
  files: () => ({
    'FOREST.LBM': writeIlbm(forest(320, 200, 'IFF'), DUSK),
    'ROBOT.BRUSH': writeIlbm(robot(2)[1]!, DAY, { masking: 1 }),
    'DUSK.PAL': writeForm('ILBM', { CMAP: join(DUSK.flat()) }),
    'CHIME.8SVX': write8svx([notes(0)], RATE),
  }),
  seeds: () => ({
    'iff-ilbm': alone('a', writeIlbm(key(), DAY, { planes: 6, masking: 1, mode: 0x80 })),
    'iff-deep-mask': alone('a', writeIlbm(key(), DAY, { planes: 8, masking: 1 })),
    'iff-pbm': alone('a', writeIlbm(key(), DAY, { isPlanar: false, masking: 2 })),
    'iff-palette': alone('a', writeForm('ILBM', { CMAP: join(DAY.flat()) })),
    'iff-8svx': alone('a', write8svx([shortBeep(), shortBeep()], RATE)),
  }),
}

const pcxSample: Sample = {
  format: 'pcx',
  folder: FOLDER,
  files: () => ({ 'WORKSHOP.PCX': writePcx(workshop(320, 200, 'PCX'), [...DUSK, ...DAY]) }),
  seeds: () => ({
    'pcx-planes': alone('a', writePcx(key(), DAY)),
    'pcx-bytes': alone('a', writePcx(key(), [...DAY, ...DUSK])),
  }),
}

const vocSample: Sample = {
  format: 'voc',
  folder: FOLDER,
  files: () => ({ 'TWICE.VOC': vocOf(notes(128)) }),
  seeds: () => ({
    'voc-blocks': alone('a', vocOf(shortBeep())),
    'voc-stereo': alone(
      'a',
      writeVoc([
        [8, join(le16(40_000), 0, 1)],
        [1, join(0, 0, shortBeep())],
      ]),
    ),
    'voc-new': alone('a', writeVoc([[9, join(le32(RATE), 16, 2, le16(4), le32(0), shortBeep())]])),
  }),
}

export const everydaySamples = [iffSample, pcxSample, vocSample]
