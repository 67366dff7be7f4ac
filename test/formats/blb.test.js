import { join } from 'node:path'
import t from 'tap'
import { Random } from '../../dist/scripts/random.js'
import { le16 } from '../../dist/src/io/fields.js'
import { times } from '../../dist/src/io/numbers.js'
import {
  writeAnimation,
  writeBitmap,
  writeBlb,
  writeSceneData,
} from '../../dist/src/writers/blb.js'
import { ffprobe, readWav } from '../helpers/readers.js'
import { scratch } from '../helpers/scratch.js'
import { bytes, openTree, picture } from '../helpers/tree.js'

const open = (entries, options) => openTree({ a: writeBlb(entries) }, options)
const raw = (id, text, more) => ({ id, type: 0x21, data: Buffer.from(text), ...more })

t.test('an index written out by hand', async t => {
  const source = await openTree({
    a: bytes(
      `40490002 0700 0200 2d000000 01000000  efbe0000  07 01 0200 00000000 2a000000 03000000 03000000  ff04  01 7f 80`,
    ),
  })
  t.same(await source.names('a'), ['sounds'])
  const { rate, samples } = readWav(await source.read('a/sounds/0000BEEF.wav'))
  t.same([rate, ...samples], [22_050, 16, 2048, 0], 'side data counts from one')
})

t.test('ADPCM wraps, and can be read from anywhere', async t => {
  const steps = new Random(1).bytes(100_000)
  let level = 0
  const wanted = Int16Array.from(new Int8Array(steps), step => (level += step) << 5)
  const source = await open([
    { id: 1, type: 8, data: steps, sideData: [5] },
    { id: 2, type: 8, data: bytes('0102 03') },
  ])
  const file = await source.tree.findFile('a/music/00000001.wav')
  const tail = Buffer.alloc(7)
  await file.readInto(tail, file.size - 7)
  t.same(tail, Buffer.from(wanted.buffer).subarray(-7))
  t.same(readWav(await source.read('a/music/00000001.wav')).samples, wanted)
  t.same(
    [...readWav(await source.read('a/music/00000002.wav')).samples],
    [0x0201],
    'no side data means PCM',
  )
})

t.test('links', async t => {
  const link = (id, linkTo) => ({ id, type: 0x22, linkTo })
  const source = await openTree({
    'S.BLB': writeBlb([
      link(1, 2),
      link(2, 3),
      raw(3, 'old', { timestamp: 1 }),
      link(4, 5),
      link(5, 4),
      link(6, 99),
    ]),
    't.blb': writeBlb([raw(3, 'newer', { timestamp: 0xf0000000 })]),
    'other.blb': writeBlb([raw(99, 'of another game')]),
  })
  t.equal(
    await source.text('S.BLB/type-21/00000001.bin'),
    'newer',
    'chain, cross archives, and take their type from the target',
  )
  await t.rejects(source.read('S.BLB/type-22/00000004.bin'), /circle/)
  await t.rejects(source.read('S.BLB/type-22/00000006.bin'), /links to 00000063/)
})

t.test('of two equal ids the newer keeps the name, and on a tie the first', async t => {
  const source = await open([
    raw(1, 'a', { timestamp: 1 }),
    raw(1, 'b', { timestamp: 2 }),
    raw(1, 'c', { timestamp: 2 }),
  ])
  t.same(
    await Promise.all(['', '~1', '~2'].map(mark => source.text(`a/type-21/00000001${mark}.bin`))),
    ['b', 'c', 'a'],
  )
})

t.test('wrong declared sizes', async t => {
  const source = await open([
    raw(1, 'four', { packed: true, declaredSize: 6 }),
    raw(2, 'four', { packed: true, declaredSize: 2 }),
    { id: 3, type: 2, data: writeBitmap(picture('1234', '5678')), packed: true, declaredSize: 8 },
  ])
  t.equal(await source.text('a/type-21/00000001.bin'), 'four\0\0')
  t.equal(await source.text('a/type-21/00000002.bin'), 'fo')
  t.same(
    (await source.png('a/bitmaps/00000003.png')).rows(),
    ['1234', '5678'],
    'pictures use the whole stream',
  )
  t.same(
    source.problems.map(problem => problem.severity),
    ['note', 'note', 'note'],
  )
})

t.test('an archive cut in its data loses only what is past the cut', async t => {
  const source = await openTree({ a: writeBlb([raw(1, 'kept'), raw(2, 'lost')]).subarray(0, -1) })
  t.equal(await source.text('a/type-21/00000001.bin'), 'kept')
  await t.rejects(source.read('a/type-21/00000002.bin'), { code: 'EIO' })
  await t.rejects(source.read('a/type-21/00000002.bin'), { code: 'EIO' })
  t.match(source.problems, [
    { severity: 'note', cause: /cut short/ },
    { severity: 'fault', archive: 'test/a', entry: 'type-21/00000002.bin' },
  ])
  t.equal(source.problems.length, 2, 'each is logged once')
})

t.test('bitmaps', async t => {
  const screen = { width: 640, height: 480, pixels: new Uint8Array(640 * 480) }
  const source = await open(
    [
      bytes('1200 0300 0200  010203ff 040506ff'),
      bytes(
        '1300 0400 0300  0100 0200 0000 0100 07 0200 0200 0809  0100 0000  0100 0100 0100 0100 0a  0000 0000',
      ),
      writeBitmap(screen, { colours: [[1, 2, 3]] }),
      bytes('1300 0200 0100  0100 0100 0100 0200 0707'),
      bytes('ffff 0200 0100'),
    ].map((data, id) => ({ id, type: 2, data })),
  )
  const png = id => source.png(`a/bitmaps/0000000${id}.png`)
  t.same((await png(0)).rows(), ['123', '456'], 'rows are padded to four bytes')
  t.same((await png(1)).rows(), ['7089', '0000', '0a00'], 'runs count from the left edge')
  t.equal((await png(1)).colour(0)[3], 0, 'a sprite is transparent')
  t.same((await png(2)).colour(0), [1, 2, 3, 255], 'a background is opaque')
  await t.rejects(png(3), /a run at 1,0 leaves the picture/)
  await t.rejects(png(4), { code: 'ENOENT' }, 'an invalid header gets no sibling')
})

t.test('animations', async t => {
  const colours = times(65, index => (index === 64 ? [0, 255, 0] : [index, 0, 0]))
  const empty = { width: 0, height: 0, pixels: new Uint8Array() }
  const data = writeAnimation(
    [
      { id: 2, frames: [{ picture: picture('9'), x: 0, y: 0, ticks: 1 }] },
      {
        id: 1,
        frames: [
          { picture: picture('12'), x: -1, y: -1, ticks: 6 },
          { picture: empty, x: 50, y: 50, ticks: 3 },
          { picture: picture('3'), x: 1, y: 0, ticks: 3 },
        ],
      },
    ],
    colours,
  )
  const source = await open([
    { id: 1, type: 4, data },
    { id: 2, type: 4, linkTo: 1 },
  ])
  t.same(await source.names('a/animations/00000001.frames'), ['000.png', '002.png'])
  const first = await source.png('a/animations/00000001.frames/000.png')
  t.same(first.rows(), ['120', '000'], 'frames share a canvas')
  t.same((await source.png('a/animations/00000001.frames/002.png')).rows(), ['000', '003'])
  t.same(first.colour(64), [0, 0, 0, 128], 'the shadow is translucent black')
  t.same(
    (await source.png('a/animations/00000002.frames/000.png')).rows(),
    ['9'],
    'a link shows its own sequence',
  )
  const gif = join(scratch(t, { 'a.gif': await source.read('a/animations/00000001.gif') }), 'a.gif')
  t.same(
    ffprobe(gif, 'packet=duration').packets.map(packet => packet.duration),
    [25, 13, 12],
  )
})

t.test('text and scene data', async t => {
  const scene = writeSceneData([
    { name: 0xab, kind: 2, body: le16(1, -5, 6) },
    { name: 1, kind: 9, body: le16(0) },
  ])
  const entries = [
    { id: 1, type: 6, data: bytes('02000000 00000000 04000000  6100 c400  7a00') },
    { id: 2, type: 5, data: scene },
  ]
  const source = await open(entries)
  t.equal(await source.text('a/text/00000001.txt'), '0\ta\\nÄ\n1\tz\n')
  t.match(
    await (await open(entries, { encoding: 'windows-1251' })).text('a/text/00000001.txt'),
    'Д',
  )
  t.same(JSON.parse(await source.text('a/data/00000002.json')), [
    { name: '000000AB', kind: 2, points: [{ x: -5, y: 6 }] },
    { name: '00000001', kind: 9, offset: 6 },
  ])
})
