/** The bytes in hexadecimal were worked out from the format's rules. */
import t from 'tap'
import { join } from '../../dist/src/io/fields.js'
import { writePicture11, writeView11 } from '../../dist/src/writers/sci-resources.js'
import { openSci, resource } from '../helpers/sci.js'
import { bytes, picture } from '../helpers/tree.js'

const ONE_CEL = '0100 0000 1200'
const newPalette = (first, colours) =>
  join(Buffer.alloc(25, 9), first, 0, 0, 0, colours.length / 3, 0, 0, 1, Buffer.alloc(4), colours)

t.test('an EGA view, whose runs cross rows and whose second loop is flipped', async t => {
  const view = `02 00 0200 0000 0000 0c00 0c00 ${ONE_CEL} 0300 0200 00 00 05  11 32 25`
  const source = await openSci([resource(0, 0, view)])
  const [cel, flipped] = await Promise.all(
    ['00', '01'].map(loop => source.png(`view/000.frames/${loop}-00.png`)),
  )
  t.same(cel.rows(), ['122', '255'])
  t.same(flipped.rows(), ['221', '552'])
  t.same(cel.colour(1), [0, 0, 0xaa, 255])
  t.equal(cel.colour(5)[3], 0)
  t.ok((await source.names('view/000.frames')).includes('01.gif'))
})

t.test('a VGA view takes the colours of palette 999, but for 0 and 255', async t => {
  const view = `02 80 0000 0000 0000 0c00 0c00 ${ONE_CEL} 0600 0100 00 00 07 00  02 0001 82 02 c2`
  const palette = newPalette(0, bytes('111111 102030 405060'))
  const source = await openSci([resource(0, 0, view), resource(11, 999, palette)], { layout: 'C' })
  const cel = await source.png('view/000.frames/00-00.png')
  t.same(cel.rows(), ['012277'])
  t.same([0, 1, 255].map(cel.colour), [
    [0, 0, 0, 255],
    [16, 32, 48, 255],
    [255, 255, 255, 255],
  ])
  t.match(cel.origin, /999/)
})

t.test('SCI1.1', async t => {
  const colours = [
    [0, 0, 0],
    [9, 8, 7],
    [1, 2, 3],
  ]
  const source = await openSci(
    [
      resource(0, 0, writeView11([[picture('120')], 0, 1], colours)),
      resource(0, 1, writeView11([1, 0], colours)),
      resource(1, 0, writePicture11(picture('12'), colours, bytes('f2 03 f8 000505 ff'))),
    ],
    { layout: 'D' },
  )
  t.same((await source.png('view/000.frames/02-00.png')).rows(), ['021'], 'a mirror of a mirror')
  t.notOk((await source.names('view')).includes('001.png'), 'mirrors in a circle')
  const visual = await source.png('picture/000.png')
  t.same(visual.row(0).slice(0, 3), [1, 2, 255])
  t.same(visual.colour(1), [9, 8, 7, 255])
  t.ok((await source.png('picture/000.priority.png')).pixels.every(value => value === 3))
})

async function drawn(opcodes, suffix = 'png') {
  const source = await openSci([resource(1, 0, `${opcodes} ff`)])
  return (await source.png(`picture/000.${suffix}`)).rows()
}
const corner = (rows, width, height) => rows.slice(0, height).map(row => row.slice(0, width))

t.test('EGA pictures', async t => {
  const blank = await drawn('')
  t.same([blank.length, new Set(blank)], [190, new Set(['f'.repeat(320)])])
  t.same(corner(await drawn('f6 000000 000402'), 6, 3), ['0fffff', 'f00fff', 'fff00f'], 'a line')
  t.same(corner(await drawn('f5 000202 82 fe'), 3, 3), ['0ff', 'f0f', 'ff0'], 'dy comes first')
  t.same(corner(await drawn('f0 19 f8 000000'), 4, 2), ['9f9f', 'f9f9'], 'a chequer with white')
  t.same(corner(await drawn('fe 00 01 42 f0 01 f8 000000'), 2, 1), ['24'], 'a changed table')
  t.same(corner(await drawn('f9 01 fa 000101'), 4, 3), ['f0ff', '000f', 'f0ff'], 'a round pen')
  t.same(corner(await drawn('f9 10 fa 103f00'), 2, 2), ['ff', '0f'], 'a pen at the edge wraps')
  t.same(corner(await drawn('f9 31 fa 00 000101'), 4, 3), ['ff0f', 'ffff', '0ff0'], 'a texture')
  t.same(corner(await drawn('f1 fb 04 f7 000000 20', 'control.png'), 4, 1), ['4440'])
})

t.test('fonts and cursors', async t => {
  const font = '0000 0300 0800 0c00 0e00 ff00  0000  09 02 8080 4000'
  const cursor = join(bytes('00000000 0030'), Buffer.alloc(30), bytes('0050'), Buffer.alloc(30))
  const source = await openSci([resource(7, 0, font), resource(8, 0, cursor)])
  t.same(await source.names('font/000.frames'), ['001.png'])
  t.same((await source.png('font/000.frames/001.png')).rows(), ['100000001', '010000000'])
  const png = await source.png('cursor/000.png')
  t.same([png.rows()[0], png.colour(2)[3]], ['0123000000000000', 0])
})

t.test("the Amiga's and the Macintosh's graphics are named, and are no damage", async t => {
  const bigEndian = '02 80 0000 0000 0000 000c 000c  0001 0000 0012  0004 000c 00 00 00 00'
  const views = {
    Amiga: `02 00 0000 0000 0000 0c00 0c00 ${ONE_CEL} 0400 0c00 00 00 00 00 ${'0c'.repeat(12)}`,
    'Amiga, 64 colours': `02 80 0000 0000 0000 0c00 0c00 ${ONE_CEL} 0300 0c00 00 00 00 00 ${'c1'.repeat(12)}`,
    Macintosh: `${bigEndian} 30`,
    // Read the PC's way, its first offset is 3,072, which lies inside it.
    'Macintosh, large': `${bigEndian} ${'30'.repeat(4000)}`,
  }
  for (const [machine, view] of Object.entries(views)) {
    const resources = [resource(0, 0, view, { volume: 1 }), resource(1, 0, 'fe 09', { volume: 1 })]
    const source = await openSci(resources, { layout: 'B' })
    t.same([await source.names('view'), await source.names('picture')], [['000.bin'], ['000.bin']])
    t.match(source.problems, [{ severity: 'note', cause: /Amiga.*Macintosh.*not read/ }], machine)
    t.same(source.faults(), [], machine)
  }
})

t.test("a PC's view whose loop lies at offset 3,072 is not the Macintosh's", async t => {
  const cel = `0100 0c00 00 00 00 00 ${'8105'.repeat(12)}`
  const start = bytes(`02 80 0000 0000 0000 000c 000c ${cel}`)
  const view = join(start, Buffer.alloc(3072 - start.length), bytes('0100 0000 0c00'))
  const source = await openSci([resource(0, 0, view, { volume: 1 })], { layout: 'B' })
  t.equal((await source.png('view/000.frames/00-00.png')).rows().join(''), '5'.repeat(12))
})
