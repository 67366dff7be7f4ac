import t from 'tap'
import { Random } from '../../dist/scripts/random.js'
import { Sketch } from '../../dist/src/demo/sketch.js'
import { hashOf } from '../../dist/src/formats/games/kings-bounty/names.js'
import { be16, be32, fixed, join } from '../../dist/src/io/fields.js'
import { hex, times } from '../../dist/src/io/numbers.js'
import {
  writeBountyArchive,
  writeBountyDriver,
  writeBountyPicture,
} from '../../dist/src/writers/kings-bounty.js'
import { readWav } from '../helpers/readers.js'
import { bytes, openTree, picture } from '../helpers/tree.js'

const byHand = stream =>
  join(be16(1, 31, 8, 1, 31), fixed(be16(0x000, 0xf81), 64), be32(stream.length, 5), stream)

t.test('a picture written out by hand', async t => {
  const source = await openTree({ peas: byHand(bytes('1f 80 40 20 10 09')) })
  const png = await source.png('peas.png')
  t.same(await source.names(), ['peas', 'peas.png'])
  t.same(
    [png.row(0), png.colour(0)[3], png.colour(1)],
    [[1, 2, 4, 8, 16, 0, 0, 16], 0, [255, 136, 17, 255]],
  )
})

t.test('only four images of one size are an animation', async t => {
  const a = picture('123')
  const b = picture('45', '67')
  const source = await openTree({
    same: writeBountyPicture([a, a, a, a], []),
    mixed: writeBountyPicture([a, b, a, a], [], { rowUnit: 2 }),
    five: writeBountyPicture([a, a, a, a, a], []),
  })
  t.same(
    (await source.names()).filter(name => name.endsWith('.gif')),
    ['same.gif'],
  )
  const png = await source.png('mixed.frames/001.png')
  t.same(
    [png.rows(), png.colour(0)[3]],
    [['45', '67'], 255],
    'rows may be padded to words, and no flag means opaque',
  )
})

t.test('sounds go by structure, not by name', async t => {
  const source = await openTree({
    walk: bytes('00000003 2a60 00 7f 80'),
    'LAND.ORG': Buffer.alloc(16_384),
    Short: bytes('00000009 2a60 00'),
  })
  t.same(await source.names(), ['LAND.ORG', 'LAND.ORG.png', 'Short', 'walk', 'walk.wav'])
  t.same(readWav(await source.read('walk.wav')), {
    rate: 10_848,
    samples: Uint8Array.of(128, 255, 0),
  })
})

t.test('damage is named', async t => {
  const source = await openTree({
    cut: byHand(bytes('1f 80 40 20 10 09')).subarray(0, -1),
    spent: byHand(bytes('1f 80')),
  })
  await source.names()
  await t.rejects(source.read('spent.png'), /LZSS stream is cut short/)
  t.match(source.faults(), [/^cut: the picture is cut short/, /^spent.png/])
})

t.same(
  ['KB.CH', 'land.org', 'MCGA.DRV', 'PEAS.4', 'TITLE.256'].map(hashOf),
  [0x9bb2, 0xea34, 0x8a67, 0x69dc, 0x487e],
  'known hashes',
)

t.test('DOS pictures in three depths', async t => {
  const source = await openTree({
    '416.CC': writeBountyArchive({
      'NWCP.4': bytes('0100 0600 0000  0400 0100 1b'),
      'NWCP.16': bytes('0100 0600 ff7f  0800 0100 01234567 81'),
      'ENDPIC.256': bytes('0100 0600 0100  0200 0100 0201'),
      'ODD.ONE': bytes('00'),
    }),
    '256.cc': writeBountyArchive({
      'MCGA.DRV': writeBountyDriver([
        [0, 0, 0],
        [255, 0, 85],
      ]),
    }),
  })
  const [cga, ega, vga] = await Promise.all(
    ['NWCP.4', 'NWCP.16', 'ENDPIC.256'].map(name => source.png(`416.CC/${name}.png`)),
  )
  t.same(
    [cga.row(0), cga.colour(1)],
    [
      [0, 1, 2, 3],
      [85, 255, 255, 255],
    ],
  )
  t.same([ega.row(0), ega.colour(16)[3], ega.colour(0)[3]], [[16, 1, 2, 3, 4, 5, 6, 16], 0, 255])
  t.same(
    [vga.colour(1), vga.colour(2)[3], vga.colour(255)[3], vga.origin],
    [[255, 0, 85, 255], 255, 0, 'from 256.cc'],
  )
  t.same(
    await source.read(`416.CC/${hex(hashOf('ODD.ONE'), 4)}`),
    bytes('00'),
    'an unknown member goes by its hash',
  )
})

t.test('LZW of 12 bits', async t => {
  const data = Buffer.from(new Random(1).bytes(30_000).map(byte => byte & 7))
  t.same(
    await (await openTree({ a: writeBountyArchive({ 'EGA.DRV': data }) })).read('a/EGA.DRV'),
    data,
  )
})

t.test("the Amiga's map takes each tile's colours from its own set", async t => {
  const tiles = count => times(count, index => new Sketch(48, 34).box(0, 0, 48, 34, index % 32))
  const reds = red => times(32, index => [red, 17 * (index % 16), 0])
  const map = Buffer.alloc(16_384, 0x20)
  map.set([0x80 | 37, 18, 0x7f], 2 * 4096)
  const sets = {
    tileseta: writeBountyPicture(tiles(36), reds(17)),
    tilesetb: writeBountyPicture(tiles(36), reds(34)),
    tilesalt: writeBountyPicture(tiles(9), reds(51)),
  }
  const png = await (await openTree({ ...sets, 'LAND.ORG': map })).png('LAND.ORG.frames/002.png')
  t.same([png.width, png.height], [3072, 2176])
  t.same(
    [0, 48, 96].map(x => png.colour(png.row(2175)[x])),
    [
      [34, 17, 0, 255],
      [51, 68, 0, 255],
      [17, 0, 0, 255],
    ],
    'the first row is the southernmost',
  )
  t.same(
    await (await openTree({ 'LAND.ORG': map })).names(),
    ['LAND.ORG', 'LAND.ORG.png'],
    'without tiles, the overview alone',
  )
})
