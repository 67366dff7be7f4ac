/** Small valid inputs for every parser, inner ones included: a checksum would otherwise shield them. */
import { agiDemo, agiPicture, agiSound } from '../../src/demo/agi.js'
import { asBytes, DAY, island, key, robot, STORY, tune } from '../../src/demo/art.js'
import type { Kind } from '../../src/formats/agi/layout.js'
import { BlockId } from '../../src/formats/alg/blocks.js'
import { Type } from '../../src/formats/blb/archive.js'
import { Op } from '../../src/formats/cine/scripts.js'
import { be16, join, le16 } from '../../src/io/fields.js'
import { writeAdf } from '../../src/writers/adf.js'
import { writeAgi, writeLogic, writeView } from '../../src/writers/agi.js'
import {
  block,
  headerBlock,
  maskBlock,
  paletteBlock,
  runsBlock,
  writeClip,
  writeLib,
} from '../../src/writers/alg.js'
import {
  type BlbEntry,
  writeAnimation,
  writeBitmap,
  writeBlb,
  writePalette,
  writeSceneData,
  writeText,
} from '../../src/writers/blb.js'
import {
  writeMessages,
  writeModule,
  writeObjects,
  writePart,
  writePi1,
  writeScripts,
  writeSet,
  writeStrip,
  writeVolumeIndex,
} from '../../src/writers/cine.js'
import { implode } from '../../src/writers/compressors.js'
import type { Files } from '../../src/writers/files.js'
import { writeIso, writeRawRip } from '../../src/writers/iso.js'
import { writeBountyPicture, writeBountySound } from '../../src/writers/kings-bounty.js'
import { writeZip } from '../../src/writers/zip.js'
import { resealed } from './mutate.js'

export interface Sample {
  bytes: Buffer
  /** The folder in which these bytes, or a mutant of them, reach their parser. */
  wrap: (bytes: Buffer) => Files
}

const walker = robot(1)
const beep = asBytes(tune(2000, [440]))

const alone = (name: string, bytes: Buffer): Sample => ({
  bytes,
  wrap: mutant => ({ [name]: mutant }),
})
const among = (files: Record<string, Buffer>, name: string): Sample => ({
  bytes: files[name]!,
  wrap: mutant => ({ ...files, [name]: mutant }),
})

function blbSamples(): Record<string, Sample> {
  const scene = island(48, 30, '')
  const contents = {
    plain: [Type.bitmap, writeBitmap(scene, { colours: DAY })],
    runs: [Type.bitmap, writeBitmap(scene.cut(8, 8, 13, 9), { position: [8, 8], runs: true })],
    palette: [Type.palette, writePalette(DAY)],
    animation: [
      Type.animation,
      writeAnimation([
        { id: 1, frames: walker.map((picture, x) => ({ picture, x, y: 0, ticks: 2 })) },
      ]),
    ],
    text: [Type.text, writeText([STORY, ['The end']])],
    data: [
      Type.data,
      writeSceneData([
        { name: 1, kind: 2, body: le16(1, 5, 6) },
        { name: 2, kind: 6, body: le16(1, 2, 3, 4, 0) },
      ]),
    ],
    sound: [Type.sound, beep],
  } as const
  const entries = Object.values(contents).map(([type, data], index): BlbEntry => ({
    id: type === Type.animation ? 1 : 10 + index,
    type,
    data,
    sideData: [4],
  }))
  const inner = entries.map((entry): Sample => ({
    bytes: entry.data!,
    wrap: data => ({ 'i.blb': writeBlb([entries[0]!, { ...entry, data }]) }),
  }))
  const stream = (codedLiterals: boolean): Sample => ({
    bytes: implode(contents.runs[1], { codedLiterals }),
    wrap: packed => ({ 'i.blb': writeBlb([{ ...entries[1]!, packed }]) }),
  })
  return {
    blb: alone(
      'i.blb',
      writeBlb([
        ...entries.map(entry => ({ ...entry, packed: true })),
        { id: 2, type: Type.bitmap, linkTo: 11 },
      ]),
    ),
    'dcl-raw': stream(false),
    'dcl-coded': stream(true),
    ...Object.fromEntries(
      Object.keys(contents).map((name, index) => [`blb-${name}`, inner[index]!]),
    ),
  }
}

function agiSamples(): Record<string, Sample> {
  const game = agiDemo()
  const logic = writeLogic(
    join(
      0xff,
      0xfc,
      0x07,
      1,
      0xfd,
      0x0e,
      1,
      le16(2),
      0xfc,
      0xff,
      le16(2),
      0x65,
      1,
      0xfe,
      le16(0),
      0,
    ),
    STORY,
  )
  const inner = (kind: Kind, bytes: Buffer): Sample => ({
    bytes,
    wrap: data => writeAgi([{ kind, number: 0, data: data.subarray(0, 0xffff) }]),
  })
  const version2 = writeAgi([
    { kind: 'logic', number: 0, data: logic },
    { kind: 'logic', number: 2, data: logic },
  ])
  return {
    'agi-v3-directory': among(game, 'MRDIR'),
    'agi-v3-volume': among(game, 'MRVOL.0'),
    'agi-v2-directory': among(version2, 'LOGDIR'),
    'agi-v2-volume': among(version2, 'VOL.0'),
    'agi-words': among(game, 'WORDS.TOK'),
    'agi-inventory': among(game, 'OBJECT'),
    'agi-logic': inner('logic', logic),
    'agi-picture': inner('picture', agiPicture()),
    'agi-view': inner('view', writeView([walker, 0], 0, STORY[0])),
    'agi-sound': inner('sound', agiSound()),
  }
}

function cineSamples(): Record<string, Sample> {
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
    'A.ANI': writeStrip(walker),
    'A.MSK': writeStrip(walker, { isMask: true }),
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
    'A.AMI': beep,
  }
  const screen = writePi1(island(320, 200, ''), DAY)
  const inner = Object.entries({ ...files, 'A.PI1': screen }).map(
    ([name, bytes]): [string, Sample] => [
      `cine-${name.slice(2).toLowerCase()}`,
      {
        bytes,
        wrap: mutant => ({
          PART01: writePart({ 'B.ANI': files['A.ANI'], 'A.AMI': beep, [name]: mutant }),
          [name]: mutant,
        }),
      },
    ],
  )
  const parts = { PART01: Object.keys(files) }
  return {
    'cine-part': alone('PART01', writePart(files)),
    'cine-index': alone('VOL.CNF', writeVolumeIndex(parts)),
    'cine-packed-index': alone('VOL.CNF', writeVolumeIndex(parts, { packed: true, nameBytes: 11 })),
    ...Object.fromEntries(inner),
  }
}

function algSamples(): Record<string, Sample> {
  const [first, second] = walker.map(frame => ({
    ...frame,
    pixels: frame.pixels.map(index => index | 0x80),
  }))
  const everyBlock = join(
    headerBlock(16, 24),
    block(BlockId.wholePalette, Buffer.alloc(768, 9)),
    block(BlockId.raw, first!.pixels),
    paletteBlock(128, DAY),
    runsBlock(second!, 2, 2),
    maskBlock(second!, first!, 2, 1),
    block(BlockId.sound11000, beep),
  )
  return {
    'alg-lib': alone('A.LIB', writeLib({ 'A.MM': writeClip(walker, DAY, beep), 'B.TXT': beep })),
    'alg-mm': alone('A.MM', everyBlock),
  }
}

function containerSamples(): Record<string, Sample> {
  const flat = { BEEP: writeBountySound(beep, 8000), 'A.TXT': join(STORY) }
  const files = { ...flat, GAME: { DEEP: { LONG: Buffer.alloc(40_000, 1) } } }
  const floppy = (isFast: boolean): Sample => ({
    bytes: writeAdf(files, { isFast }),
    wrap: mutant => ({ 'a.adf': resealed(mutant) }),
  })
  return {
    'zip-deflated': alone('a.zip', writeZip(files)),
    'zip-stored': alone('a.zip', writeZip(flat, { deflated: false })),
    iso: alone('a.iso', writeIso(flat)),
    'iso-rock-ridge': alone('a.iso', writeIso({ ...flat, link: 'A.TXT' })),
    'iso-raw': alone('a.bin', writeRawRip(writeIso(flat), 2)),
    'adf-old': floppy(false),
    'adf-fast': floppy(true),
  }
}

export function allSamples(): Record<string, Sample> {
  return {
    ...blbSamples(),
    ...agiSamples(),
    ...cineSamples(),
    ...algSamples(),
    ...containerSamples(),
    'bounty-picture': alone('troop', writeBountyPicture(walker, DAY, { transparent: true })),
    'bounty-sound': alone('Beep', writeBountySound(beep, 8000)),
  }
}
