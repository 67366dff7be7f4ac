/** The watcher, in this process and on a clock that the tests move. */
import { chmodSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { agiDemo } from '../../dist/src/demo/samples/agi.js'
import { kingsBountyDemo } from '../../dist/src/demo/samples/kings-bounty.js'
import { openTree as openWithGallery } from '../../dist/src/gallery/open.js'
import { times } from '../../dist/src/io/numbers.js'
import { readAll } from '../../dist/src/io/source.js'
import { ROUND_MS } from '../../dist/src/watch/watcher.js'
import { writeBlb } from '../../dist/src/writers/blb.js'
import { writeForm } from '../../dist/src/writers/everyday.js'
import { writeZip } from '../../dist/src/writers/zip.js'
import { calls, whileFailing } from '../helpers/failing-calls.js'
import { resource, sciGame } from '../helpers/sci.js'
import { scratch } from '../helpers/scratch.js'
import { openTree } from '../helpers/tree.js'

const blbOf = text => writeBlb([{ id: 1, type: 0x21, data: Buffer.from(text), packed: true }])
const ENTRY = 'type-21/00000001.bin'

async function watched(t, source, options = {}) {
  let now = 0
  const tree = await openWithGallery(source, { watch: 'everything', clock: () => now, ...options })
  t.teardown(() => tree.close())
  const read = async path => readAll(await tree.findFile(path))
  return {
    tree,
    read,
    wait: () => (now += ROUND_MS),
    text: path => read(path).then(String, error => error.code),
    names: async path =>
      (await (await tree.findDirectory(path)).list()).nodes.map(node => node.identity.name),
  }
}

t.test('new, finished, rebuilt and deleted files of a folder', async t => {
  const zip = writeZip({ inner: Buffer.from('whole') })
  const games = scratch(t, {
    rebuilt: blbOf('old'),
    deleted: blbOf('x'),
    kept: blbOf('kept'),
    'half.zip': zip.subarray(0, 20),
    sub: { deep: blbOf('old') },
  })
  const { tree, text, names, wait } = await watched(t, games)
  const state = () =>
    Promise.all([
      ...['rebuilt', 'deleted', 'new', 'sub/deep'].map(name => text(`${name}/${ENTRY}`)),
      text('half.zip/inner'),
      tree.find('agi/logic/000.txt').then(
        node => node.type,
        error => error.code,
      ),
    ])
  t.same(await state(), ['old', 'x', 'ENOENT', 'old', 'ENOTDIR', 'ENOENT'])
  const before = await tree.find(`kept/${ENTRY}`)
  await text(`kept/${ENTRY}`)

  for (const name of ['rebuilt', 'sub/deep']) writeFileSync(join(games, name), blbOf('newer'))
  writeFileSync(join(games, 'new'), blbOf('arrived'))
  writeFileSync(join(games, 'half.zip'), zip)
  rmSync(join(games, 'deleted'))
  renameSync(scratch(t, agiDemo()), join(games, 'agi'))
  t.equal(await text(`new/${ENTRY}`), 'ENOENT', 'nothing is looked at again within a round')
  wait()
  t.same(await state(), ['newer', 'ENOENT', 'arrived', 'newer', 'whole', 'file'])
  t.same(await names(''), ['agi', 'half.zip', 'kept', 'new', 'rebuilt', 'sub'])

  t.equal(
    await tree.find(`kept/${ENTRY}`),
    before,
    'an unchanged game keeps its nodes, and so its inodes',
  )
  t.equal(
    await whileFailing(
      () => 'EIO',
      () => text(`kept/${ENTRY}`),
    ),
    'kept',
    'and is not unpacked again',
  )
})

t.test('one archive, through being emptied, deleted and replaced', async t => {
  const source = join(scratch(t, { a: blbOf('first') }), 'a')
  const { text, wait } = await watched(t, source)
  t.equal(await text(ENTRY), 'first')
  for (const [change, wanted] of [
    [() => writeFileSync(source, blbOf('another')), 'another'],
    [() => writeFileSync(source, ''), 'ENOENT'],
    [() => rmSync(source), 'ENOENT'],
    [() => writeFileSync(source, blbOf('back again')), 'back again'],
  ]) {
    change()
    wait()
    t.equal(await text(ENTRY), wanted)
  }
})

t.test('a game of several files gets the file that it lacked', async t => {
  const { 'MRVOL.0': volume, ...rest } = agiDemo()
  const game = scratch(t, rest)
  const { text, wait } = await watched(t, game)
  t.match(await text('logic/000.txt'), /^E[A-Z]+$/)
  writeFileSync(join(game, 'MRVOL.0'), volume)
  wait()
  t.equal(await text('logic/000.txt'), await (await openTree(game)).text('logic/000.txt'))
  t.match(await text('logic/000.txt'), /\n/)
})

t.test('a page forgets a fault that has been mended', async t => {
  const games = scratch(t, { a: writeForm('ILBM', { BODY: Buffer.of(0) }) })
  const { text, wait } = await watched(t, games, { gallery: true })
  t.match(await text('index.html'), 'class="fault"')
  writeFileSync(join(games, 'a'), writeForm('ILBM', { CMAP: Buffer.alloc(6) }))
  wait()
  t.match(await text('index.html'), 'src="a.png"')
  t.notMatch(await text('index.html'), 'class="fault"')
})

t.test('an SCI game follows a patch file as it comes, changes and goes', async t => {
  const game = scratch(t, sciGame([resource(3, 1, Buffer.from('listed'))]))
  const { text, wait } = await watched(t, game)
  const patch = (name, said) => writeFileSync(join(game, name), Buffer.from(`\x03\0${said}`))
  t.equal(await text('text/001.txt'), '0\tlisted\n')
  for (const [change, wanted] of [
    [() => patch('TEXT.001', 'patched'), '0\tpatched\n'],
    [() => patch('TEXT.001', 'patched again'), '0\tpatched again\n'],
    [() => rmSync(join(game, 'TEXT.001')), '0\tlisted\n'],
  ]) {
    change()
    wait()
    t.equal(await text('text/001.txt'), wanted)
  }
})

t.test("a file gains and loses a game's siblings with the game", async t => {
  const { 'WORDS.TOK': words, ...rest } = agiDemo()
  const game = scratch(t, { 'WORDS.TOK': words })
  const { names, wait } = await watched(t, game)
  t.same(await names(''), ['WORDS.TOK'])
  for (const [name, data] of Object.entries(rest)) writeFileSync(join(game, name), data)
  wait()
  t.ok((await names('')).includes('WORDS.TOK.txt'))
  for (const name of Object.keys(rest)) rmSync(join(game, name))
  wait()
  t.same(await names(''), ['WORDS.TOK'])
})

t.test('a disk that joins a set completes the game on the first', async t => {
  const { 'MRVOL.1': second, ...first } = agiDemo()
  const games = scratch(t, { Disk1: first })
  const { names, wait } = await watched(t, games)
  const before = await names('Disk1/sound')
  mkdirSync(join(games, 'Disk2'))
  wait()
  t.same(await names('Disk1/sound'), before)
  writeFileSync(join(games, 'Disk2/MRVOL.1'), second)
  wait()
  t.ok((await names('Disk1/sound')).length > before.length)
})

t.test('what is borrowed from another file follows that file', async t => {
  const donor = size => writeBlb([{ id: 7, type: 0x21, data: Buffer.alloc(size) }])
  const games = scratch(t, {
    'a.blb': writeBlb([{ id: 8, type: 0x21, linkTo: 7 }]),
    'c.blb': donor(10),
  })
  const whole = await watched(t, games)
  const alone = await watched(t, join(games, 'a.blb'))
  const sizes = async () => [
    (await whole.read('a.blb/type-21/00000008.bin')).length,
    (await alone.read('type-21/00000008.bin')).length,
  ]
  t.same(await sizes(), [10, 10])
  writeFileSync(join(games, 'c.blb'), donor(20))
  whole.wait()
  alone.wait()
  t.same(await sizes(), [20, 20])
})

t.test('where only permissions are followed, a chmod shows and a new file does not', async t => {
  const games = scratch(t, { archive: blbOf('kept') })
  const { tree, names, text, wait } = await watched(t, games, { watch: 'permissions' })
  const mode = async () => (await tree.find(`archive/${ENTRY}`)).identity.attributes.mode
  t.equal(await mode(), 0o444)
  chmodSync(join(games, 'archive'), 0o600)
  writeFileSync(join(games, 'new'), '')
  wait()
  t.same(
    [await mode(), await names(''), await text(`archive/${ENTRY}`)],
    [0o400, ['archive'], 'kept'],
  )
})

t.test('a use looks only along its path', async t => {
  const many = Object.fromEntries(times(300, index => [index, Buffer.alloc(1)]))
  const games = scratch(t, { ...many, sub: { x: Buffer.from('x') }, Tune: kingsBountyDemo().Tune })
  for (const watch of ['everything', 'permissions']) {
    const { text, names, wait } = await watched(t, games, { watch })
    await names('')
    for (const path of ['sub/x', '7', 'Tune.wav', 'absent']) {
      wait()
      await whileFailing(
        () => undefined,
        () => text(path),
      )
      t.ok(calls.count > 0 && calls.count < 30, `${path}: ${calls.count} calls`)
    }
  }
})

t.test('a page follows a change however deep below it', async t => {
  const games = scratch(t, { a: { b: { c: { note: Buffer.from('x') } } } })
  const { text, wait } = await watched(t, games, { gallery: true })
  t.notMatch(await text('index.html'), 'AGI')
  for (const [name, data] of Object.entries(agiDemo())) {
    writeFileSync(join(games, 'a/b/c', name), data)
  }
  wait()
  t.match(await text('index.html'), /a\/b\/c\/picture\/001.png.*AGI.*<\/html>\s*$/s)
})
