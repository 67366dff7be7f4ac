import t from 'tap'
import { be16, be32, fixed, join } from '../../dist/src/io/fields.js'
import { writeBountyPicture } from '../../dist/src/writers/kings-bounty.js'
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
  const [a, b] = [picture('123'), picture('45', '67')]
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
  t.same(await source.names(), ['LAND.ORG', 'Short', 'walk', 'walk.wav'])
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
  await t.rejects(source.read('spent.png'), /LZSS stream is cut short/)
  t.match(source.faults(), [/^cut: the picture is cut short/, /^spent.png/])
})
