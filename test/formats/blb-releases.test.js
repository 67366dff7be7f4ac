/** Cursors, slices of palettes, wrong sizes, the demos and translations. */
import { join as joinPath } from 'node:path'
import t from 'tap'
import { explodedSize } from '../../dist/src/compression/dcl.js'
import { tune } from '../../dist/src/demo/art.js'
import { Sketch } from '../../dist/src/demo/sketch.js'
import { Type } from '../../dist/src/formats/games/blb/archive.js'
import { idOf } from '../../dist/src/formats/games/blb/ids.js'
import { fixed, join, le16 } from '../../dist/src/io/fields.js'
import { times } from '../../dist/src/io/numbers.js'
import {
  writeBitmap,
  writeBlb,
  writePalette,
  writeSceneData,
  writeSubtitles,
  writeTranslation,
} from '../../dist/src/writers/blb.js'
import { implode } from '../../dist/src/writers/compressors.js'
import { writeSmacker } from '../../dist/src/writers/smacker.js'
import { holds, packable } from '../helpers/properties.js'
import { ffmpeg, readWav } from '../helpers/readers.js'
import { scratch } from '../helpers/scratch.js'
import { openTree, picture } from '../helpers/tree.js'

const RED = [255, 0, 0]
const BLUE = [0, 0, 255]
const MAGENTA = [255, 0, 255]
const bitmap = (id, row, options) => ({
  id,
  type: Type.bitmap,
  data: writeBitmap(picture(row), options),
})
const video = (id, options) => ({
  id,
  type: Type.video,
  data: writeSmacker([new Sketch(4, 4)], [BLUE, RED], options),
})

t.test('ids are hashes of names', async t => {
  t.same(
    ['bgFatherHeader', 'fx3LocksDisable', 'GoToStartLoop/Finish'].map(idOf),
    [0x04208a1c, 0x408c0034, 0x46431401],
  )
  const data = writeSceneData([0x0434000d, 1].map(name => ({ name, kind: 1, body: le16(14, 0) })))
  const json = await (
    await openTree({ a: writeBlb([{ id: 1, type: Type.data, data }]) })
  ).text('a/data/00000001.json')
  t.same(
    JSON.parse(json).map(({ name, label }) => [name, label]),
    [
      ['0434000D', 'meNumRows'],
      ['00000001', undefined],
    ],
  )
})

t.test("a first-person cursor has its video's colours, and no other picture does", async t => {
  const source = await openTree({
    a: writeBlb([video(0x00020081), bitmap(0x10200148, '1111'), bitmap(5, '1111')]),
  })
  t.same((await source.png('a/bitmaps/10200148.png')).colour(1), [...RED, 255])
  t.match((await source.png('a/bitmaps/00000005.png')).origin, /^grey/)
})

t.test('a padded slice lends only to pictures that stay within it', async t => {
  const slice = {
    id: 2,
    type: Type.palette,
    data: writePalette(times(256, index => (index < 65 ? BLUE.with(1, index) : MAGENTA))),
  }
  const source = await openTree({
    a: writeBlb([
      bitmap(1, '1111', { colours: times(256, () => RED) }),
      slice,
      bitmap(3, [100, 101, 1, 0]),
      bitmap(4, '1234'),
    ]),
  })
  t.match((await source.png('a/bitmaps/00000003.png')).origin, /^from 00000001/)
  t.match((await source.png('a/bitmaps/00000004.png')).origin, /^from 00000002/)
})

t.test("a WAV has its stream's true length", async t => {
  const data = Buffer.from(tune(2000, [440]).buffer)
  for (const declaredSize of [data.length + 500, data.length - 500]) {
    const source = await openTree({
      a: writeBlb([{ id: 1, type: Type.sound, data, packed: true, declaredSize }]),
    })
    t.same((await source.read('a/sounds/00000001.wav')).subarray(44), data)
  }
  await holds(t, 'measuring agrees with unpacking', [packable], bytes =>
    [false, true].every(
      codedLiterals => explodedSize(implode(bytes, { codedLiterals })) === bytes.length,
    ),
  )
})

t.test("the demo's archive is searched", async t => {
  const source = await openTree({
    'a.blb': writeBlb([{ id: 1, type: 0x21, linkTo: 2 }]),
    'NEVDEMO.BLB': writeBlb([{ id: 2, type: 0x21, data: join('demo') }]),
  })
  t.equal(await source.text('a.blb/type-21/00000001.bin'), 'demo')
})

t.test('translations', async t => {
  const glyphs = fixed(join(Buffer.alloc(17 * 16), 0x81), 4096)
  const nhc = writeTranslation([
    { id: 1, type: 13, data: writeSubtitles([[15, 29, '^\xc4\xe0']]) },
    { id: 2, type: Type.sound, data: join(1, 1) },
    { id: 3, type: 11, data: glyphs },
  ])
  const blb = writeBlb([
    video(1, { frameTime: 8300 }),
    { id: 2, type: Type.sound, data: join(0), sideData: [4] },
  ])
  const layouts = [
    { language: { nhc, 'a.blb': blb } },
    { language: { nhc }, 'a.blb': blb },
    { language: { nhc }, DATA: { 'A.BLB': blb } },
  ]
  for (const files of layouts) {
    const source = await openTree(joinPath(scratch(t, files), 'language/nhc'), {
      encoding: 'windows-1251',
    })
    t.equal(
      await source.text('subtitles/00000001.srt'),
      '1\n00:00:01,245 --> 00:00:02,490\n{\\an8}Да\n\n',
    )
    t.same([...readWav(await source.read('sounds/00000002.wav')).samples], [16, 32])
  }
  const alone = await openTree({ nhc })
  const input = await alone.read('nhc/subtitles/00000001.srt')
  t.match(
    String(ffmpeg(['-f', 'srt', '-i', '-', '-f', 'webvtt'], { input })),
    '00:01.000 --> 00:02.000\nÄà',
  )
  t.same(await alone.names('nhc/sounds'), ['00000002.bin'], 'a sound of unknown coding gets no WAV')
  const sheet = await alone.png('nhc/fonts/00000003.png')
  t.same(
    [sheet.width, sheet.height, sheet.row(16).slice(8, 16)],
    [128, 256, [1, 0, 0, 0, 0, 0, 0, 1]],
  )
})
