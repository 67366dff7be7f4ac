import { OverlayType, Type } from '../../formats/games/blb/archive.js'
import { PLAIN_PCM } from '../../formats/games/blb/sound.js'
import { le16 } from '../../io/fields.js'
import { times } from '../../io/numbers.js'
import type { Rgb } from '../../media/palette.js'
import {
  type BlbEntry,
  type Sequence,
  writeAdpcm,
  writeAnimation,
  writeBitmap,
  writeBlb,
  writePalette,
  writeSceneData,
  writeSubtitles,
  writeText,
  writeTranslation,
} from '../../writers/blb.js'
import { implode } from '../../writers/compressors.js'
import { beep, DAY, DUSK, font, Ink, island, key, MELODY, robot, STORY, tune } from '../art.js'
import { alone, type Sample, type Seed } from '../sample.js'
import { Sketch } from '../sketch.js'
import { smackerDemo } from './smacker.js'

const SHADOW = 64
const RATE = 22_050
const Id = {
  day: 0x00000da7,
  dusk: 0x0000d05c,
  door: 0x0000d008,
  key: 0x00000ce7,
  /** The id that goes with `day`. */
  cursor: 0x00da3008,
  walk: 0x0000a001,
  hop: 0x0000a002,
  film: 0x0000f117,
}

/** Each of the day's colours, fading row by row. */
const SHADES = times(256, (index): Rgb => {
  const [red, green, blue] = DAY[index % 16]!.map(level => level - ((level * (index >> 4)) >> 4))
  return [red!, green!, blue!]
})

function cursorSheet(): Sketch {
  const sheet = new Sketch(96, 224)
  for (let cell = 0; cell < 21; cell++) {
    const x = (cell % 3) * 32 + 16
    const y = Math.floor(cell / 3) * 32
    const colour = [Ink.red, Ink.orange, Ink.yellow][cell % 3]!
    sheet.peak(x, y + 2, 6 + Math.floor(cell / 3), 16, colour).box(x - 3, y + 18, 6, 12, colour)
  }
  return sheet
}

function animations(): Buffer {
  const pictures = robot(4, SHADOW)
  const walk: Sequence = {
    id: Id.walk,
    frames: pictures.map(picture => ({ picture, x: -32, y: -96, ticks: 4 })),
  }
  const hop: Sequence = {
    id: Id.hop,
    frames: [0, 12, 18, 12].map(lift => ({
      picture: pictures[0]!,
      x: -32,
      y: -96 - lift,
      ticks: 3,
    })),
  }
  const colours = times(SHADOW + 1, (index): Rgb =>
    index === SHADOW ? [0, 255, 0] : (DAY[index] ?? [0, 0, 0]),
  )
  return writeAnimation([walk, hop], colours)
}

export function blbDemo(): Buffer {
  const day = island(640, 480, 'MOUNT RETRO')
  const packed = (id: number, type: number, data: Buffer): BlbEntry => ({
    id,
    type,
    data,
    packed: true,
  })
  return writeBlb([
    packed(Id.day, Type.bitmap, writeBitmap(day, { colours: DAY })),
    packed(
      Id.dusk,
      Type.bitmap,
      writeBitmap(island(640, 480, 'LIGHTS OUT', 90), { colours: DUSK }),
    ),
    // These three have no palette, and each gets one by a different rule.
    packed(
      Id.door,
      Type.bitmap,
      writeBitmap(day.cut(440, 268, 64, 64), { position: [440, 268], runs: true }),
    ),
    packed(Id.cursor, Type.bitmap, writeBitmap(cursorSheet())),
    packed(Id.key, Type.bitmap, writeBitmap(key(), { runs: true })),
    packed(0x0000c010, Type.palette, writePalette(SHADES)),
    packed(Id.walk, Type.animation, animations()),
    { id: Id.hop, type: Type.animation, linkTo: Id.walk },
    {
      ...packed(0x0000beeb, Type.sound, Buffer.from(tune(RATE, MELODY.slice(2, 4)).buffer)),
      sideData: [PLAIN_PCM],
    },
    { id: 0x00007011, type: Type.music, data: writeAdpcm(tune(RATE), 5), sideData: [5] },
    { id: Id.film, type: Type.video, data: smackerDemo() },
    packed(0x00007e87, Type.text, writeText([['Dear visitor,', STORY[0]!], [STORY[1]!]])),
    packed(
      0x0000da7a,
      Type.data,
      writeSceneData([
        { name: 0x57a7, kind: 1, body: le16(120, 400) },
        { name: 0xd008, kind: 3, body: le16(1, 460, 292, 484, 332, 1) },
      ]),
    ),
  ])
}

function translation(): Buffer {
  return writeTranslation([
    {
      id: Id.film,
      type: OverlayType.subtitles,
      data: writeSubtitles([
        [0, 11, 'O\xf9 est la cl\xe9 ?'],
        [12, 23, '^Sous la vague.'],
      ]),
    },
    { id: 0x544e4f46, type: OverlayType.font, data: font(256, 16) },
    {
      id: 0x00007e87,
      type: Type.text,
      data: writeText([['Cher visiteur,', 'Le phare est \xe9teint.']]),
    },
  ])
}

function seeds(): Record<string, Seed> {
  const scene = island(48, 30, '')
  const contents = {
    plain: [Type.bitmap, writeBitmap(scene, { colours: DAY })],
    runs: [Type.bitmap, writeBitmap(scene.cut(8, 8, 13, 9), { position: [8, 8], runs: true })],
    palette: [Type.palette, writePalette(DAY)],
    animation: [
      Type.animation,
      writeAnimation([
        { id: 1, frames: robot(1).map((picture, x) => ({ picture, x, y: 0, ticks: 2 })) },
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
    sound: [Type.sound, beep()],
  } as const
  const entries = Object.values(contents).map(([type, data], index): BlbEntry => ({
    id: type === Type.animation ? 1 : 10 + index,
    type,
    data,
    sideData: [4],
  }))
  const inner = entries.map((entry): Seed => ({
    bytes: entry.data!,
    wrap: data => ({ 'i.blb': writeBlb([entries[0]!, { ...entry, data }]) }),
  }))
  const stream = (codedLiterals: boolean): Seed => ({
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
    'blb-translation': alone('a.nhc', translation()),
    'dcl-raw': stream(false),
    'dcl-coded': stream(true),
    ...Object.fromEntries(
      Object.keys(contents).map((name, index) => [`blb-${name}`, inner[index]!]),
    ),
  }
}

export const blbSample: Sample = {
  format: 'blb',
  files: () => ({ 'neverhood.blb': blbDemo(), 'french.nhc': translation() }),
  seeds,
}
