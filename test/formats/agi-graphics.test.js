import t from 'tap'
import { kingsBountyDemo } from '../../dist/src/demo/samples/kings-bounty.js'
import { drawPicture } from '../../dist/src/formats/games/agi/picture.js'
import { times } from '../../dist/src/io/numbers.js'
import { writeAgi, writeLogic, writeView } from '../../dist/src/writers/agi.js'
import { bytes, openTree, picture } from '../helpers/tree.js'

/** Part of the visual plane after drawing in colour 1, with a dot for what stays white. */
function drawn(commands, [left, top, width, height], { version = 2, plane = 'visual' } = {}) {
  const pixels = drawPicture(bytes(`f001 ${commands} ff`), version)[plane]
  return Array.from({ length: height }, (_, row) =>
    [...pixels.subarray((top + row) * 160 + left).subarray(0, width)]
      .map(index => (index === 15 ? '.' : index.toString(16)))
      .join(''),
  )
}

const open = (kind, data) => openTree(writeAgi([{ kind, number: 0, data }]))

t.test('lines', async t => {
  t.same(drawn('f6 0000 0401', [0, 0, 5, 2]), ['11...', '..111'])
  t.same(drawn('f6 0401 0000', [0, 0, 5, 2]), ['111..', '...11'], 'direction matters')
  t.same(drawn('f4 0000 02 02', [0, 0, 3, 3]), ['1..', '1..', '111'])
  t.same(drawn('f5 0000 02 02', [0, 0, 3, 3]), ['111', '..1', '..1'])
  t.same(drawn('f7 0200 a2 20', [0, 0, 3, 3]), ['..1', '.1.', '111'])
  t.same(
    drawn('f6 efef 05', [158, 166, 2, 2]),
    ['..', '.1'],
    'points are clamped, and half a pair is dropped',
  )
})

t.test('fills', async t => {
  const corner = 'f6 0200 0002'
  t.same(
    drawn(`${corner} f002 f8 0000`, [0, 0, 3, 3]),
    ['221', '21.', '1..'],
    'do not pass diagonally',
  )
  t.same(
    drawn(`${corner} f00f f209 f8 0000`, [0, 0, 2, 1], { plane: 'priority' }),
    ['44'],
    'do nothing in white',
  )
  t.same(
    drawn(`f200 ${corner} f1 f209 f8 0000`, [0, 0, 4, 1], { plane: 'priority' }),
    ['9904'],
    'follow priority when only that is drawn',
  )
})

t.test('pens', async t => {
  t.same(drawn('f902 fa 0102', [0, 0, 3, 5]), ['.1.', '111', '111', '111', '.1.'])
  t.same(drawn('f901 fa 0101', [0, 0, 2, 3]), ['11', '11', '11'])
  t.same(drawn('f901 fa 0101', [0, 0, 2, 3], { version: 3 }), ['..', '11', '..'])
  t.same(
    drawn('f912 fa 9f02', [0, 0, 2, 7]),
    ['..', '1.', '1.', '1.', '1.', '1.', '..'],
    'wrap at the right edge',
  )
  // From seed 1 the register goes B8 5C 2E 17 B3 E1, and plots where it ends in binary 10.
  t.same(drawn('f931 fa 00 0101', [0, 0, 2, 3]), ['..', '1.', '..'], 'splatter')
})

t.test('pictures are doubled in width, and those of 256 colours have no priority', async t => {
  const png = await (await open('picture', bytes('f006 f6 0100 ff'))).png('picture/000.png')
  t.same(
    [png.width, png.height, png.row(0).slice(0, 5), png.colour(6)],
    [320, 168, [15, 15, 6, 6, 15], [0xaa, 0x55, 0, 255]],
  )
  const source = await open('picture', Buffer.alloc(26_880, 40))
  t.same(await source.names('picture'), ['000.bin', '000.png'])
  t.same((await source.png('picture/000.png')).colour(40), [255, 0, 0, 255])
})

t.test('views', async t => {
  // Two loops share one list: a mirrorable cel of 3 by 2 with transparent colour 5, and an empty one.
  const source = await open(
    'view',
    bytes('0101 02 1a00 0900 0900  02 0500 0e00  030285 1200 215131 00  000000  48690a21 00'),
  )
  t.same(await source.names('view'), ['000.bin', '000.frames', '000.png', '000.txt'])
  t.same(await source.names('view/000.frames'), ['00-00.png', '00.gif', '01-00.png', '01.gif'])
  const cel = await source.png('view/000.frames/00-00.png')
  t.same([cel.rows(), cel.colour(5)[3]], [['111155', '225533'], 0])
  t.same((await source.png('view/000.frames/01-00.png')).rows(), ['551111', '335522'])
  t.same(
    (await source.png('view/000.png')).rows(),
    ['111155', '225533', '555555', '555555', '551111', '335522'],
    'a row for each loop',
  )
  t.equal(await source.text('view/000.txt'), '0\tHi\\n!\n')

  const deep = await (
    await open('view', bytes('0ff0 01 0000 0700  01 0300  0201c8 63 00'))
  ).png('view/000.frames/00-00.png')
  t.same([deep.row(0), deep.colour(200)[3]], [[99, 99, 200, 200], 0], 'with 256 colours')

  const cut = await open(
    'view',
    bytes('0101 01 0000 0700  02 0500 0a00  010100 1100  010200 1100 11'),
  )
  t.same(await cut.names('view/000.frames'), ['00-00.png', '00.gif'])
  t.match(cut.faults(), [/cut short at row 1 of 2/])
})

t.test("a room's own palette, and other machines' colours", async t => {
  const files = {
    ...writeAgi([
      { kind: 'logic', number: 1, data: writeLogic(bytes('6e02 6e67 6e68 00'), []) },
      ...[1, 2].map(number => ({ kind: 'picture', number, data: bytes('ff') })),
      { kind: 'view', number: 0, data: writeView([[picture('1d')]], 0) },
    ]),
    'PAL.103': Buffer.from(times(192, at => at)),
    bounty: kingsBountyDemo().isle,
  }
  const source = await openTree(files)
  const room = await source.png('picture/001.png')
  t.same(
    [room.colour(1), room.colour(9)],
    [
      [3, 4, 5, 255],
      [51, 52, 53, 255],
    ],
  )
  t.match(room.origin, /^from PAL.103/)
  t.same((await source.png('picture/002.png')).colour(9), [0x55, 0x55, 0xff, 255])
  t.same((await source.png('PAL.103.png')).colour(15), [69, 70, 71, 255])

  const machines = {
    amiga: [255, 119, 0],
    'amiga-1989': [255, 0, 255],
    'atari-st': [255, 145, 255],
    iigs: [221, 153, 255],
  }
  for (const [palette, colour] of Object.entries(machines)) {
    const shown = await openTree(files, { palette })
    for (const path of ['picture/001.png', 'view/000.frames/00-00.png']) {
      t.same((await shown.png(path)).colour(13), [...colour, 255])
    }
    t.same(await shown.read('bounty.png'), await source.read('bounty.png'))
  }
})
