import { join as joinPath } from 'node:path'
import t from 'tap'
import { agiPicture } from '../../dist/src/demo/samples/agi.js'
import { join } from '../../dist/src/io/fields.js'
import { writeAgi, writeInventory, writeLogic, writeWords } from '../../dist/src/writers/agi.js'
import { scratch } from '../helpers/scratch.js'
import { bytes, openTree } from '../helpers/tree.js'

const logic = (number, data, more) => ({ kind: 'logic', number, data, ...more })
const hello = writeLogic(bytes('6501 00'), ['Hello', 'two\nlines, 5\x9b'])
const HELLO = '1\tHello\n2\ttwo\\nlines, 5¢\n'
const renamed = (files, rename) =>
  Object.fromEntries(Object.entries(files).map(([name, data]) => [rename(name), data]))

t.test('layouts', async t => {
  const resources = [logic(0, hello), logic(1, hello), logic(7, hello, { volume: 12 })]
  const layouts = {
    'version 2': writeAgi(resources),
    'lower case': renamed(writeAgi(resources), name => name.toLowerCase()),
    'version 3': writeAgi(resources, { directory: 'KQ4DIR', volumePrefix: 'kq4' }),
    Amiga: writeAgi(resources, { directory: 'dirs' }),
    Macintosh: writeAgi(resources, { directory: 'GRDIR' }),
    CoCo3: writeAgi(resources, { longHeaders: true }),
  }
  for (const [name, files] of Object.entries(layouts)) {
    const source = await openTree(files)
    t.same(
      [await source.read('logic/007.bin'), await source.text('logic/001.txt')],
      [hello, HELLO],
      name,
    )
  }
})

t.test('any directory or volume file as the source opens the game', async t => {
  const files = writeAgi([logic(0, hello)])
  const folder = scratch(t, { ...files, README: Buffer.from('text') })
  for (const name of Object.keys(files)) {
    t.equal(await (await openTree(joinPath(folder, name))).text('logic/000.txt'), HELLO)
  }
  await t.rejects(openTree(joinPath(folder, 'README')), { code: 'EFORMAT' })
})

t.test('files that only have the names are no game', async t => {
  const junk = Buffer.from('not a game at all')
  t.same(await (await openTree({ logdir: junk, 'vol.0': junk, tmpdir: junk })).names(), [
    'logdir',
    'tmpdir',
    'vol.0',
  ])
})

t.test('packing in version 3', async t => {
  const sameSize = bytes('f0 01 f6 00 00 ff')
  const source = await openTree(
    writeAgi(
      [
        logic(0, writeLogic(bytes('00'), ['Hello'], '\0'), { packing: 'lzw' }),
        { kind: 'picture', number: 0, data: sameSize, packing: 'nibbles' },
        { kind: 'picture', number: 1, data: agiPicture() },
      ],
      { directory: 'XDIR' },
    ),
  )
  t.equal(await source.text('logic/000.txt'), '1\tHello\n', 'a packed logic is not encrypted')
  t.same(
    await source.read('picture/000.bin'),
    sameSize,
    'the flag counts, even when the sizes are equal',
  )
  t.same(await source.read('picture/001.bin'), agiPicture())
})

t.test('stale entries are notes, and a cut resource is a fault', async t => {
  const files = writeAgi([logic(0, hello), logic(1, hello)])
  const source = await openTree({
    ...files,
    LOGDIR: join(files.LOGDIR, bytes('300000 000001 0ffff0 ff')),
    'VOL.0': files['VOL.0'].subarray(0, -1),
  })
  t.same(await source.names('logic'), ['000.asm', '000.bin', '000.lgc', '000.txt', '001.bin'])
  t.same(await source.names('sound'), [])
  t.match(
    source.problems.map(({ severity, cause }) => `${severity} ${cause}`),
    [
      /note.*volume 3 is absent/,
      /note.*no resource starts/,
      /note.*past the end/,
      /fault cut short/,
    ],
  )
  await t.rejects(source.read('logic/001.bin'), { code: 'EIO' })
})

t.test('the key runs on across messages', async t => {
  const source = await openTree(writeAgi([logic(0, bytes('0000 02 0b00 0600 0900  091f69 2a20'))]))
  t.equal(await source.text('logic/000.txt'), '1\tHi\n2\tY\n')
})

t.test('Russian games', async t => {
  const files = writeAgi([
    logic(0, writeLogic(bytes('00'), [bytes('84a0'), 'x', 'y'], 'Alex Simkin')),
  ])
  const stub = Buffer.from('*****\x1a')
  const source = await openTree({ ...files, OBJECT: stub, 'WORDS.TOK': stub })
  t.match(await source.text('logic/000.txt'), '1\tДа\n')
  t.notOk(
    (await source.names()).some(name => name.endsWith('.txt')),
    'stubs get no text',
  )
  t.match(await (await openTree(files)).text('logic/000.txt'), '1\tДа\n', 'the key alone tells too')
  t.match(await (await openTree(files, { encoding: 'cp437' })).text('logic/000.txt'), '1\täá\n')
})

t.test('listings', async t => {
  const code = bytes('ff fc 0703 fd 0901 fc 0e02 0200 0f27 ff 0500  6501 fe 0200  0cff  00')
  const source = await openTree({
    ...writeAgi(
      [code, bytes('0c01 f7 0102'), bytes('fe0100 0c00 00'), bytes('0c01 86 00')].map(
        (each, number) => logic(number, writeLogic(each, ['Say "hi"'])),
      ),
    ),
    'WORDS.TOK': writeWords({ look: 2, see: 2 }),
    OBJECT: writeInventory([
      ['?', 0],
      ['Key', 255],
    ]),
  })
  t.same((await source.text('logic/000.asm')).split('\n'), [
    '  0000  if (isset(f3) || !has(i1 "Key")) && said("look", "rol") else goto L0016',
    '  0011  print(m1 "Say \\"hi\\"")',
    '  0013  goto L0018',
    'L0016:',
    '  0016  set(f255)',
    'L0018:',
    '  0018  return()',
    '',
  ])
  t.equal(
    await source.text('logic/001.asm'),
    '  0000  set(f1)\n  0002  bytes F7 01 02\n',
    'irregular code ends in bytes',
  )
  t.match(await source.text('logic/002.asm'), 'goto L0004  ; no instruction starts there')
  t.match(
    await source.text('logic/003.asm'),
    '0002  quit()',
    "an early interpreter's operand counts",
  )
})

t.test('the dictionary and the inventory', async t => {
  const game = writeAgi([logic(0, hello)])
  const words = join(bytes('0033'), Buffer.alloc(49), bytes('00 1e8b 0005  01 12 90 270f  00'))
  t.equal(
    await (await openTree({ ...game, 'words.tok': words })).text('words.tok.txt'),
    '5\tat\n9999\tamo\n',
    'starting at byte 51',
  )
  const items = [
    ['?', 0],
    ['Key', 255],
    ['Rope', 3],
    ['Map', 9],
  ]
  for (const options of [{}, { key: '\0' }, { isAmiga: true }]) {
    const source = await openTree({ ...game, object: writeInventory(items, options) })
    t.equal(
      await source.text('object.txt'),
      '0\t?\troom 0\n1\tKey\troom 255\n2\tRope\troom 3\n3\tMap\troom 9\n',
    )
  }
})
