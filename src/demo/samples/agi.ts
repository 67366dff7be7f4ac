import { NO_KEY } from '../../formats/games/agi/cipher.js'
import type { Kind } from '../../formats/games/agi/layout.js'
import { Command } from '../../formats/games/agi/picture.js'
import { join, le16 } from '../../io/fields.js'
import {
  type AgiNote,
  writeAgi,
  writeInventory,
  writeLogic,
  writeSound,
  writeView,
  writeWords,
} from '../../writers/agi.js'
import { Ink, key, MELODY, NOTE_SECONDS, robot, STORY } from '../art.js'
import { among, type Sample, type Seed } from '../sample.js'

const TONE_CLOCK = 111_861
const WHITE_NOISE = 4

/** An outline through the points, filled from `inside`. */
function area(colour: number, inside: [number, number], ...points: number[]): number[] {
  return [
    Command.visualOn,
    colour,
    Command.lines,
    ...points,
    ...points.slice(0, 2),
    Command.fill,
    ...inside,
  ]
}

/** A fill spreads only over white, so what is in front comes first. */
export function agiPicture(): Buffer {
  return join(
    [Command.priorityOn, 11],
    area(Ink.red, [118, 30], 118, 20, 126, 36, 110, 36),
    area(Ink.yellow, [118, 42], 113, 37, 123, 37, 123, 48, 113, 48),
    area(Ink.wood, [118, 122], 115, 112, 121, 112, 121, 130, 115, 130),
    area(Ink.stone, [118, 70], 112, 49, 124, 49, 128, 130, 108, 130),
    [Command.priorityOff, Command.visualOn, Ink.yellow, Command.pen, 7, Command.stamp, 28, 30],
    [
      Command.visualOn,
      Ink.grass,
      Command.lines,
      0,
      134,
      50,
      118,
      108,
      122,
      Command.lines,
      128,
      124,
      159,
      136,
      Command.fill,
      80,
      150,
    ],
    [
      Command.visualOn,
      Ink.deepSea,
      Command.lines,
      0,
      96,
      109,
      96,
      Command.lines,
      127,
      96,
      159,
      96,
      Command.fill,
      4,
      100,
      156,
      100,
    ],
    [Command.visualOn, Ink.lowSky, Command.fill, 2, 2],
    [
      Command.visualOn,
      Ink.lightGrass,
      Command.pen,
      0x26,
      Command.stamp,
      10,
      30,
      148,
      60,
      52,
      138,
      130,
      84,
      152,
    ],
    Command.end,
  )
}

/** if (said("look", "lighthouse")) print(m1); if (said("get", "key")) { get(i1); print(m2) } return */
function logic(): Buffer {
  const when = (words: number[], ...actions: number[]): Buffer =>
    join(0xff, 0x0e, words.length, le16(...words), 0xff, le16(actions.length), actions)
  return writeLogic(join(when([2, 4], 0x65, 1), when([3, 5], 0x5c, 1, 0x65, 2), 0), STORY, NO_KEY)
}

export function agiSound(): Buffer {
  const ticks = NOTE_SECONDS * 60
  const voice = (octave: number, attenuation: number): AgiNote[] =>
    MELODY.map(hertz => ({
      ticks,
      divisor: Math.round(TONE_CLOCK / hertz / 2 ** octave),
      attenuation,
    }))
  const drums = MELODY.flatMap(() => [
    { ticks: 2, divisor: WHITE_NOISE, attenuation: 5 },
    { ticks: ticks - 2, divisor: 0, attenuation: 15 },
  ])
  return writeSound([voice(1, 2), voice(-1, 5), [], drums])
}

export function agiDemo(): Record<string, Buffer> {
  const game = writeAgi(
    [
      { kind: 'logic', number: 0, data: logic(), packing: 'lzw' },
      { kind: 'picture', number: 1, data: agiPicture(), packing: 'nibbles' },
      { kind: 'view', number: 0, data: writeView([robot(1), 0], Ink.none), packing: 'lzw' },
      {
        kind: 'view',
        number: 1,
        data: writeView([[key()]], Ink.none, 'A brass key.\nIt is still wet.'),
      },
      { kind: 'sound', number: 1, data: agiSound(), volume: 1 },
    ],
    { directory: 'MRDIR', volumePrefix: 'MR' },
  )
  return {
    ...game,
    'WORDS.TOK': writeWords({ look: 2, get: 3, take: 3, lighthouse: 4, key: 5, the: 0 }),
    OBJECT: writeInventory([
      ['?', 0],
      ['Brass key', 1],
    ]),
  }
}

function seeds(): Record<string, Seed> {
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
  const inner = (kind: Kind, bytes: Buffer): Seed => ({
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
    'agi-view': inner('view', writeView([robot(1), 0], 0, STORY[0])),
    'agi-sound': inner('sound', agiSound()),
  }
}

export const agiSample: Sample = { format: 'agi', folder: 'agi', files: agiDemo, seeds }
