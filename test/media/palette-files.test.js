import { join as joinPath } from 'node:path'
import t from 'tap'
import { be16, fixed, join } from '../../dist/src/io/fields.js'
import { times } from '../../dist/src/io/numbers.js'
import { colourAt } from '../../dist/src/media/palette.js'
import { readPaletteFile } from '../../dist/src/media/palette-files.js'
import { writeBitmap, writeBlb } from '../../dist/src/writers/blb.js'
import { scratch } from '../helpers/scratch.js'
import { bytes, openTree, picture } from '../helpers/tree.js'

const colours = (file, name = 'a.pal') =>
  times(3, index => colourAt(readPaletteFile(file, name), index))
const WANTED = [
  [255, 0, 85],
  [0, 170, 255],
  [0, 0, 0],
]
const triples = join(WANTED.flat())

t.test('text palettes, however they were saved', async t => {
  const texts = [
    'JASC-PAL\n0100\n2\n255 0 85\n0 170 255 255\n',
    '# made by hand\nGIMP Palette\nName: Dämmerung\nColumns: 4\n#\n255   0  85\tRose\n\n  0 170 255\tIndex 1',
  ]
  for (const text of texts) {
    const saved = [
      Buffer.from(text),
      join(text.replaceAll('\n', '\r\n'), 0x1a),
      join(text.replaceAll('\n', '\r')),
      Buffer.from(`\ufeff${text}`),
      Buffer.from(`\ufeff${text}`, 'utf16le'),
    ]
    for (const file of saved) t.same(colours(file), WANTED)
  }
  t.throws(() => colours(join('GIMP Palette\n1 2 3\n1 2 300\n')), /line 3 is not three numbers/)
  t.throws(() => colours(join('JASC-PAL\n0100\n16\n1 2 3\n')), /declares 16 colours, and lists 1/)
})

t.test('binary palettes', async t => {
  t.same(
    colours(bytes('52494646 1c000000 50414c20 64617461 0c000000 0003 0200 ff005500 00aaff00')),
    WANTED,
    'RIFF',
  )
  t.same(colours(join(fixed(triples.subarray(0, 6), 768, 0xff), be16(2, 0xffff))), WANTED, 'ACT')
  t.same(colours(triples), WANTED, 'a short one')
  const vga = fixed(bytes('3f0015 002a3f'), 768)
  t.same(colours(vga), WANTED, 'six bits')
  t.same(colours(vga, 'dark.ACT')[0], [63, 0, 21])
  t.equal(readPaletteFile(join('just words\n\n'), 'a.pal'), undefined)
})

t.test('a PNG says that its palette was taken as VGA', async t => {
  const palette = joinPath(scratch(t, { 'a.pal': fixed(bytes('000000 3f0015'), 768) }), 'a.pal')
  const source = await openTree(
    { a: writeBlb([{ id: 1, type: 2, data: writeBitmap(picture('1111')) }]) },
    { palette },
  )
  const png = await source.png('a/bitmaps/00000001.png')
  t.same(
    [png.colour(1), png.origin],
    [[255, 0, 85, 255], 'the file given by --palette, taken as 6-bit VGA'],
  )
})
