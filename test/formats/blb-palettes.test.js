import { join } from 'node:path'
import t from 'tap'
import { cutOut } from '../../dist/scripts/bench/content.js'
import { Random } from '../../dist/scripts/random.js'
import { backgroundIdOfCursor } from '../../dist/src/formats/games/blb/ids.js'
import { hex, times } from '../../dist/src/io/numbers.js'
import { readAll } from '../../dist/src/io/source.js'
import { Tree } from '../../dist/src/vfs/tree.js'
import { writeBitmap, writeBlb, writePalette } from '../../dist/src/writers/blb.js'
import { scratch } from '../helpers/scratch.js'
import { openTree, picture } from '../helpers/tree.js'

const random = new Random(5)
const noise = (width, height) => ({ width, height, pixels: random.bytes(width * height) })
const scenes = times(20, () => noise(320, 240))
/** A palette is known by its shade of red. */
const reds = shade => times(256, () => [shade, 0, 0])
const background = (id, scene) => ({
  id,
  type: 2,
  packed: true,
  data: writeBitmap(scenes[scene], { colours: reds(100 + scene) }),
})
const sprite = (id, image) => ({
  id,
  type: 2,
  packed: true,
  data: writeBitmap(image, { position: [30, 40], runs: true }),
})
const cutFrom = scene => cutOut(scenes[scene], 30, 40, 40, 40)
const loose = id => ({ id, type: 2, data: writeBitmap(picture('12')) })

const halfPainted = cutFrom(1)
halfPainted.pixels.fill(7, 0, 800)
const archive = writeBlb([
  loose(1),
  background(0x4086520e, 0),
  background(2, 1),
  background(3, 2),
  { id: 4, type: 3, data: writePalette(reds(50)) },
  loose(0x6520a400),
  sprite(5, cutFrom(1)),
  sprite(6, halfPainted),
  sprite(7, noise(40, 40)),
  sprite(10, cutFrom(3)),
])
const files = { 'i.blb': archive, 'hd.blb': writeBlb([background(9, 3)]) }

async function guessFor(source, id, folder = 'i.blb') {
  const png = await source.png(`${folder}/bitmaps/${hex(id, 8)}.png`)
  return `${png.colour(1)[0]} ${png.origin}`
}

t.same(
  [0x6520a400, 0x23303124, 0xe81111b0].map(backgroundIdOfCursor),
  [0x4086520e, 0x12c23307, 0x1b8e8115],
  'cursor ids of the real game',
)

const WANTED = [
  [0x6520a400, '100 from 4086520E, guessed by the cursor id'],
  [5, '101 from 00000002, guessed by overlay'],
  [6, '101 from 00000002, guessed by overlay'],
  [10, '103 from 00000009, guessed by overlay'],
  [7, '50 from 00000004, guessed as the nearest earlier palette'],
  [1, '1 grey ramp, for want of a palette'],
  [2, '101 undefined'],
]

for (const order of [WANTED, WANTED.toReversed()]) {
  t.test('each rule in its turn, whatever was read before', async t => {
    const source = await openTree(files, { cacheSize: 0 })
    for (const [id, wanted] of order) t.equal(await guessFor(source, id), wanted)
  })
}

t.test('the palette option', async t => {
  const png = await (await openTree(files)).read('i.blb/bitmaps/00000003.png')
  const folder = scratch(t, {
    ...files,
    triples: Buffer.alloc(768, 9),
    quads: writePalette(reds(8)),
    png,
    text: Buffer.from('GIMP Palette\n'),
  })
  const withPalette = palette => openTree(join(folder, 'i.blb'), { palette })
  t.equal(
    await guessFor(await withPalette('00000004'), 5, ''),
    '50 from 00000004, given by --palette',
  )
  t.equal(
    await guessFor(await withPalette('00000004'), 2, ''),
    '101 undefined',
    "a picture's own palette stays",
  )
  t.match(
    await guessFor(await withPalette('00000009'), 5, ''),
    /^103/,
    'an archive beside the source counts',
  )
  for (const [name, red] of [
    ['triples', 36],
    ['quads', 8],
    ['png', 102],
  ]) {
    t.match(await guessFor(await withPalette(join(folder, name)), 5, ''), `${red} the file`)
  }
  for (const wrong of ['0000FFFF', join(folder, 'text'), join(folder, 'absent')]) {
    await t.rejects(withPalette(wrong), { code: 'EINVAL' })
  }
})

t.test(
  'the search reads nothing for a listing, and each background once for all sprites',
  async t => {
    const data = writeBlb([
      ...times(20, scene => background(scene, scene)),
      ...times(60, index => sprite(100 + index, cutFrom(index % 20))),
    ])
    let bytesRead = 0
    const bytes = {
      size: data.length,
      readInto(target, offset) {
        bytesRead += data.copy(target, 0, offset)
      },
    }
    const folder = {
      type: 'folder',
      name: 'test',
      scanChildren: true,
      attributes: { mode: 0o555 },
      list: async () => [{ type: 'file', name: 'i.blb', bytes }],
    }
    const tree = await Tree.open(folder, { cacheSize: 0 })
    const { nodes } = await (await tree.findDirectory('i.blb/bitmaps')).list()
    t.ok(bytesRead < data.length / 100)
    for (const node of nodes.slice(40)) await readAll(node)
    t.ok(bytesRead < data.length * 1.3, `${bytesRead} of ${data.length} bytes`)
  },
)
