import { Op } from '../../formats/games/cine/commands.js'
import { be16, fixed, join } from '../../io/fields.js'
import { times } from '../../io/numbers.js'
import {
  writeFont,
  writeMessages,
  writeModule,
  writeNeo,
  writeObjects,
  writePart,
  writePi1,
  writeScripts,
  writeSet,
  writeStrip,
  writeVolumeIndex,
} from '../../writers/cine.js'
import { asBytes, beep, DAY, DUSK, island, key, MELODY, robot, STORY, tune } from '../art.js'
import { alone, type Sample, type Seed } from '../sample.js'
import { city } from '../scenes.js'
import { Sketch } from '../sketch.js'

const RATE = 8287

export function cineDemo(): Record<string, Buffer> {
  const load = (opcode: number, name: string): Buffer => join(opcode, name, 0)
  const opening = join(
    load(Op.loadBackground, 'DAY.PI1'),
    load(Op.load, 'ROBOT.ANI'),
    load(Op.loadMusic, 'THEME.MIG'),
    Op.end,
  )
  const evening = join(load(Op.loadBackground, 'DUSK.PI1'), load(Op.load, 'THINGS.SET'), Op.end)
  const keyhole = new Sketch(16, 24).oval(8, 7, 6, 6, 1).peak(8, 6, 6, 17, 1)
  const parts = {
    PART01: {
      'INTRO.PRC': writeScripts([{ body: opening }, { body: evening }]),
      'INTRO.REL': writeScripts([
        { body: join(Op.showMessage, 1, be16(10, 10, 200, 0), Op.end), keys: [0, 1, 0xffff] },
      ]),
      'INTRO.MSG': writeMessages([STORY[0]!, `${STORY[1]}|Apr\x8as le caf\x82.`]),
      'INTRO.OBJ': writeObjects([
        { name: 'robot', x: 60, y: 150 },
        { name: 'key', x: 106, y: 138 },
      ]),
      'ROBOT.ANI': writeStrip(robot(2)),
      'KEYHOLE.MSK': writeStrip([keyhole], { isMask: true }),
      'THINGS.SET': writeSet([
        [robot(2)[0]!, 4],
        [key(), 5],
        [robot(1)[1]!, 8],
        [keyhole, 1],
      ]),
    },
    PART02: {
      'DUSK.PI1': writePi1(
        city(320, 200, 'CINEMATIQUE'),
        times(256, index => DUSK[index % 16]!),
      ),
      'DAY.PI1': writePi1(city(320, 200, 'CINEMATIQUE'), DAY),
      'DAY_MK.NEO': writeNeo(
        new Sketch(320, 200).oval(160, 204, 184, 52, 2).box(230, 146, 12, 20, 4),
        DAY,
      ),
      'THEME.MIG': writeModule(
        'BELL.AMI',
        MELODY.map(hertz => Math.round((428 * MELODY[0]!) / hertz)),
      ),
      'BELL.AMI': asBytes(tune(RATE, MELODY.slice(0, 4))),
    },
  }
  const names = Object.fromEntries(
    Object.entries(parts).map(([name, files]) => [name, Object.keys(files)]),
  )
  return {
    PART01: writePart(parts.PART01),
    PART02: writePart(parts.PART02),
    'VOL.CNF': writeVolumeIndex(names, { packed: true, nameBytes: 11 }),
  }
}

function fontFile(): Buffer {
  return writeFont(
    [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'].map(letter => new Sketch(16, 8).text(1, 1, letter, 1, 8)),
  )
}

const refusals = (): Buffer =>
  fixed(join(fixed('Nothing to see there.', 60), 'It will not move.'), 24 * 60)
const dosTune = (): Buffer =>
  writeModule(
    'PIANO.H32',
    MELODY.map(hertz => Math.round((477 * MELODY[0]!) / hertz)),
    { tempo: 60 },
  )

function seeds(): Record<string, Seed> {
  const script = join(
    Op.loadBackground,
    'A.PI1\0',
    Op.loadAtSlot,
    3,
    'A.AMI\0',
    Op.load,
    'A.ANI\0',
    Op.play,
    3,
    0,
    be16(300),
    0,
    be16(0, 0),
    0x0a,
    1,
    1,
    2,
  )
  const files = {
    'A.ANI': writeStrip(robot(1)),
    'A.MSK': writeStrip(robot(1), { isMask: true }),
    'A.SET': writeSet([
      [key(), 4],
      [key(), 5],
      [key(), 8],
      [key(), 1],
    ]),
    'A.MSG': writeMessages(STORY),
    'A.OBJ': writeObjects([{ name: 'key', x: 1, y: 2 }]),
    'A.PRC': writeScripts([{ body: script }]),
    'A.REL': writeScripts([{ body: script, keys: [1, 2, 3] }]),
    'A.MIG': writeModule('A.AMI', [428, 214]),
    'A.AMI': beep(),
  }
  const screen = writePi1(island(320, 200, ''), DAY)
  const inner = Object.entries({ ...files, 'A.PI1': screen }).map(
    ([name, bytes]): [string, Seed] => [
      `cine-${name.slice(2).toLowerCase()}`,
      {
        bytes,
        wrap: mutant => ({
          PART01: writePart({ 'B.ANI': files['A.ANI'], 'A.AMI': beep(), [name]: mutant }),
          [name]: mutant,
        }),
      },
    ],
  )
  const parts = { PART01: Object.keys(files) }
  return {
    'cine-font': alone('TEXTE.DAT', fontFile()),
    'cine-refusals': alone('ERRMESS.DAT', refusals()),
    'cine-dos-music': {
      bytes: dosTune(),
      wrap: mutant => ({ SONS3: writePart({ TUNE: mutant, 'PIANO.H32': mutant }) }),
    },
    'cine-loose-music': alone('A.DAT', writeModule('', [428], { sample: beep() })),
    'cine-part': alone('PART01', writePart(files)),
    'cine-index': alone('VOL.CNF', writeVolumeIndex(parts)),
    'cine-packed-index': alone('VOL.CNF', writeVolumeIndex(parts, { packed: true, nameBytes: 11 })),
    ...Object.fromEntries(inner),
  }
}

export const cineSample: Sample = {
  format: 'cine',
  folder: 'cinematique',
  files: () => ({
    ...cineDemo(),
    'TEXTE.DAT': fontFile(),
    'ERRMESS.DAT': refusals(),
    SONS3: writePart({ 'THEME.DAT': dosTune(), 'PIANO.H32': fixed('', 23) }),
  }),
  seeds,
}
