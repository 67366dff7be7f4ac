/** An SCI1.1 game, in which the robot sails by night. The fuzzer's seeds add the older generations. */
import { FIRST_DCL_METHOD, type Layout } from '../../formats/games/sci/map.js'
import { Op } from '../../formats/games/sci/opcodes.js'
import { Type } from '../../formats/games/sci/types.js'
import { join, le16, le32 } from '../../io/fields.js'
import { times } from '../../io/numbers.js'
import type { Rgb } from '../../media/palette.js'
import {
  sciEvents,
  sciPoint,
  splitPicture,
  splitView,
  writeEgaCel,
  writeNewPalette,
  writeNewSound,
  writeOldSound,
  writePicture11,
  writeSciCursor,
  writeSciFont,
  writeSciHeap,
  writeSciMessages,
  writeSciScript,
  writeSciText,
  writeSciView,
  writeSciWords,
  writeSol,
  writeSpeechMap,
  writeView11,
} from '../../writers/sci-resources.js'
import { type SciResource, writeSci } from '../../writers/sci.js'
import { asBytes, beep, DAY, Ink, key, MELODY, robot, STORY, tune } from '../art.js'
import { among, type Sample, type Seed } from '../sample.js'
import { Sketch } from '../sketch.js'

const SHADES = 24
const SKY = DAY.length
const SEA = SKY + SHADES

function shades(from: Rgb, to: Rgb): Rgb[] {
  const mix = (channel: 0 | 1 | 2, step: number): number =>
    Math.round(from[channel] + ((to[channel] - from[channel]) * step) / (SHADES - 1))
  return times(SHADES, step => [mix(0, step), mix(1, step), mix(2, step)])
}

const NIGHT: Rgb[] = [
  ...DAY,
  ...shades([8, 8, 40], [120, 64, 136]),
  ...shades([48, 48, 120], [4, 12, 40]),
]
const KEYS = MELODY.map(hertz => Math.round(69 + 12 * Math.log2(hertz / 440)))
const LINES = ['The boat is small, and the night is long.', STORY[1]!]

function voyage(): Sketch {
  const sketch = new Sketch(320, 190)
  for (let step = 0; step < SHADES; step++) {
    sketch.box(0, 5 * step, 320, 5, SKY + step).box(0, 120 + 3 * step, 320, 3, SEA + step)
  }
  for (let star = 1; star < 48; star++) {
    sketch.box((star * 97) % 320, (star * star * 7) % 90, 1, 1, Ink.white)
  }
  for (let glint = 0; glint < 9; glint++) {
    sketch.box(246 - 2 * glint + 7 * (glint % 2), 124 + 7 * glint, 12 + 3 * glint, 1, Ink.sand)
  }
  return sketch
    .oval(254, 44, 20, 18, Ink.sand)
    .oval(248, 40, 4, 3, Ink.stone)
    .oval(261, 51, 3, 2, Ink.stone)
    .peak(122, 66, 34, 70, Ink.white)
    .box(121, 58, 2, 88, Ink.wood)
    .box(123, 58, 12, 6, Ink.red)
    .oval(116, 148, 62, 11, Ink.wood)
    .box(54, 144, 124, 2, Ink.orange)
    .paste(robot(1)[0]!, 70, 120)
    .text(12, 10, 'SCI', 3, Ink.yellow)
}

/** Outlines the sea on the priority plane and the boat on the control plane, and fills both. */
function planes(): Buffer {
  const boat = [
    [54, 140],
    [178, 140],
    [160, 158],
    [72, 158],
    [54, 140],
  ].map(([x, y]) => sciPoint(x!, y!))
  return join(
    [
      Op.visualOff,
      Op.priorityOn,
      9,
      Op.lines,
      sciPoint(0, 120),
      sciPoint(319, 120),
      Op.fill,
      sciPoint(5, 150),
    ],
    [Op.priorityOff, Op.controlOn, 2, Op.lines, ...boat, Op.fill, sciPoint(116, 150), Op.end],
  )
}

const pointer = (): Sketch =>
  new Sketch(16, 16).box(0, 0, 16, 16, 2).peak(8, 0, 7, 12, 0).peak(8, 3, 4, 8, 1)
const glyphs = (): Sketch[] =>
  times(91, code => new Sketch(code < 65 ? 0 : 4, 6).text(0, 0, String.fromCharCode(code), 1, 1))
const speech = (): Buffer[] => [writeSol(asBytes(tune(4000, MELODY.slice(0, 2)), 128), 4000)]

export function sciDemo(): Record<string, Buffer> {
  const resources: SciResource[] = [
    { type: Type.view, number: 0, data: writeView11([robot(2), 0], NIGHT) },
    { type: Type.picture, number: 100, data: writePicture11(voyage(), NIGHT, planes()) },
    { type: Type.script, number: 0, data: Buffer.alloc(12) },
    { type: Type.heap, number: 0, data: writeSciHeap(['Robot', 'Boat']) },
    { type: Type.sound, number: 1, data: writeNewSound(sciEvents(KEYS), beep()) },
    { type: Type.cursor, number: 999, data: writeSciCursor(pointer()) },
    { type: Type.palette, number: 999, data: writeNewPalette(NIGHT) },
    { type: Type.message, number: 100, data: writeSciMessages(LINES) },
    { type: Type.map, number: 100, data: writeSpeechMap(speech()) },
  ]
  return {
    ...writeSci(
      resources.map(resource => ({ ...resource, method: FIRST_DCL_METHOD })),
      { layout: 'D' },
    ),
    'RESOURCE.AUD': join(speech()),
    '1.TEX': join(0x80 + Type.text, 0, writeSciText(['A patch file adds this text.'])),
  }
}

/** Every opcode of an EGA picture. */
function egaPicture(): Buffer {
  const cel = writeEgaCel(robot(1)[0]!, 1)
  return join(
    [
      Op.extended,
      0,
      1,
      0x4f,
      Op.visualOn,
      1,
      Op.mediumLines,
      sciPoint(9, 9),
      20,
      30,
      Op.shortLines,
      sciPoint(3, 3),
      0x17,
    ],
    [
      Op.pen,
      0x25,
      Op.stamps,
      8,
      sciPoint(90, 90),
      Op.shortStamps,
      4,
      sciPoint(9, 50),
      6,
      0x33,
      Op.pen,
      0x11,
    ],
    [
      Op.mediumStamps,
      sciPoint(60, 60),
      0x85,
      9,
      Op.fill,
      sciPoint(300, 5),
      Op.extended,
      7,
      sciPoint(5, 5),
      le16(cel.length),
      cel,
    ],
    planes(),
  )
}

function seeds(): Record<string, Seed> {
  const script = { type: Type.script, number: 0, data: writeSciScript(STORY) }
  const vgaView = { type: Type.view, number: 0, data: writeSciView([robot(1), 0], DAY) }
  const inner = (
    type: number,
    bytes: Buffer,
    layout: Layout,
    more: Partial<SciResource> = {},
  ): Seed => ({
    bytes,
    wrap: data => ({
      ...writeSci(
        [
          script,
          ...(layout === 'B' ? [vgaView] : []),
          { type, number: type === Type.vocab ? 0 : 1, ...more, data: data.subarray(0, 0x7fff) },
        ],
        { layout },
      ),
      'RESOURCE.AUD': join(speech()),
    }),
  })
  const split = (
    type: number,
    method: number,
    { data, size }: { data: Buffer; size: number },
  ): Seed => inner(type, data, 'B', { method, size })
  const packed = (layout: Layout): Record<string, Buffer> =>
    writeSci(
      [1, 2].map(method => ({
        type: method === 1 ? Type.script : Type.picture,
        number: 0,
        method,
        // With volume 0 alone, map B is map A.
        volume: layout === 'B' ? 1 : 0,
        data: method === 1 ? script.data : planes(),
      })),
      { layout },
    )
  const small = key()
  return {
    ...Object.fromEntries(
      (['A', 'B', 'C', 'D'] as const).map(layout => [
        `sci-map-${layout}`,
        among(packed(layout), 'RESOURCE.MAP'),
      ]),
    ),
    'sci-early-volume': among(packed('A'), 'RESOURCE.000'),
    'sci-late-volume': among(packed('C'), 'RESOURCE.000'),
    'sci-patch': among(
      { ...packed('A'), 'VIEW.001': join(0x80, 0, writeSciView([robot(1)])) },
      'VIEW.001',
    ),
    'sci-ega-view': inner(Type.view, writeSciView([robot(1), 0]), 'A'),
    'sci-vga-view': inner(Type.view, vgaView.data, 'B'),
    'sci-view-1.1': inner(Type.view, writeView11([robot(1), 0], DAY), 'D'),
    'sci-split-view': split(Type.view, 3, splitView(small, DAY)),
    'sci-split-picture': split(Type.picture, 4, splitPicture(small, DAY)),
    'sci-ega-picture': inner(Type.picture, egaPicture(), 'A'),
    'sci-picture-1.1': inner(Type.picture, writePicture11(small, DAY, planes()), 'D'),
    'sci-font': inner(Type.font, writeSciFont(glyphs().slice(64, 70)), 'A'),
    'sci-palette': inner(Type.palette, writeNewPalette(DAY), 'D'),
    'sci-script': inner(Type.script, script.data, 'A'),
    'sci-heap': inner(Type.heap, writeSciHeap(STORY), 'D'),
    'sci-messages': inner(Type.message, writeSciMessages(STORY), 'D'),
    'sci-words': inner(Type.vocab, writeSciWords(['boat', 'key']), 'A'),
    'sci-old-sound': inner(Type.sound, writeOldSound(sciEvents(KEYS), beep().subarray(0, 40)), 'A'),
    'sci-new-sound': inner(Type.sound, writeNewSound(sciEvents(KEYS), beep().subarray(0, 40)), 'C'),
    'sci-audio-map': inner(Type.map, writeSpeechMap(speech()), 'D'),
    'sci-recording': inner(Type.audio, writeSol(beep().subarray(0, 40), 4000, 5), 'D'),
    'sci-cd-map': among(
      {
        ...packed('C'),
        'AUDIO001.MAP': join(le16(1), le32(2 ** 29, 400), le16(0xffff)),
        'AUDIO001.002': beep(),
      },
      'AUDIO001.MAP',
    ),
  }
}

export const sciSample: Sample = { format: 'sci', folder: 'sci', files: sciDemo, seeds }
