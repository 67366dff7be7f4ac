import {
  readdirSync,
  renameSync,
  rmSync,
  symlinkSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { demoFiles } from '../../dist/src/demo/index.js'
import { agiDemo } from '../../dist/src/demo/samples/agi.js'
import { blbDemo } from '../../dist/src/demo/samples/blb.js'
import { kingsBountyDemo } from '../../dist/src/demo/samples/kings-bounty.js'
import { times } from '../../dist/src/io/numbers.js'
import { writeBlb } from '../../dist/src/writers/blb.js'
import { writeZip } from '../../dist/src/writers/zip.js'
import { output } from '../helpers/command.js'
import { scratch } from '../helpers/scratch.js'
import { openTree } from '../helpers/tree.js'

const { Tune, isle } = kingsBountyDemo()
const plain = Buffer.from('plain')
const tiny = writeBlb([{ id: 1, type: 0x21, data: plain }])

t.test('the tree is the same whatever was visited first', async t => {
  const folder = scratch(t, demoFiles())
  const describe = async source =>
    (await source.nodes()).map(({ path, node }) => [path, node.identity.inode, node.size])
  const first = await openTree(folder)
  const second = await openTree(folder)
  const wanted = await describe(first)
  for (const [path] of wanted.toReversed()) await second.tree.find(path)
  t.same(await describe(second), wanted)
  t.equal(
    new Set(wanted.map(([, inode]) => inode)).size,
    wanted.length,
    'and no two share an inode',
  )
})

t.test('real files keep their names before virtual ones', async t => {
  const source = await openTree({ Tune, 'Tune.wav': plain, ...agiDemo(), logic: plain })
  t.equal(await source.text('Tune.wav'), 'plain')
  t.match(await source.text('Tune~1.wav'), /^RIFF/)
  t.equal(await source.text('logic'), 'plain')
  t.same(await source.names('logic~1'), ['000.asm', '000.bin', '000.lgc', '000.txt'])
})

t.test('show', async t => {
  const files = { Tune, plain, 'a.blb': tiny }
  t.same(await (await openTree(files, { show: 'raw' })).names(), ['Tune', 'a.blb', 'plain'])
  const decoded = await openTree(files, { show: 'decoded' })
  await t.rejects(decoded.tree.find('Tune'), { code: 'ENOENT' })
  t.same(await decoded.names(), ['Tune.wav', 'a.blb', 'plain'])
})

t.test('format', async t => {
  t.same(await (await openTree({ Tune, isle }, { format: 'blb' })).names(), ['Tune', 'isle'])
  const folder = scratch(t, { Tune, 'a.zip': writeZip({ Tune }) })
  await t.rejects(openTree(join(folder, 'Tune'), { format: 'blb' }), {
    code: 'EFORMAT',
    message: /lacks the magic number of a BLB/,
  })
  t.same(await (await openTree(join(folder, 'a.zip'), { format: 'zip' })).names(), [
    'Tune',
    'Tune.wav',
  ])
})

t.test('one picture as the source shows only itself and its siblings', async t => {
  t.same(await (await openTree(join(scratch(t, { Tune, isle }), 'isle'))).names(), [
    'isle',
    'isle.png',
  ])
})

t.test('a broken archive stays a plain file, and spoils nothing else', async t => {
  const source = await openTree({
    'cut.blb': blbDemo().subarray(0, 100),
    'story.blb': Buffer.from('FORM....IFRS'),
    'c.lib': Buffer.from('!<arch>\n'),
    'a.blb': tiny,
  })
  t.same(Object.keys(await source.contents()), [
    'a.blb/type-21/00000001.bin',
    'c.lib',
    'cut.blb',
    'story.blb',
  ])
  t.match(source.faults(), [/^cut.blb: the index is cut short/])
})

t.test('archives nest eight deep', async t => {
  const nested = depth => (depth === 0 ? plain : writeZip({ z: nested(depth - 1) }))
  const source = await openTree({ z: nested(9) })
  t.same(Object.keys(await source.contents()), [Array(9).fill('z').join('/')])
  t.match(source.faults(), [/9 archives inside one another is past the limit of 8/])
})

t.test('what a folder on disk shows', async t => {
  const folder = scratch(t, { café: plain, 'line\nbreak': plain })
  const latin1 = Buffer.from('caf\xe9', 'latin1')
  writeFileSync(Buffer.concat([Buffer.from(`${folder}/`), latin1]), 'Latin-1')
  symlinkSync('nowhere', join(folder, 'link'))
  output('mkfifo', [join(folder, 'pipe')])
  const source = await openTree(folder)
  writeFileSync(join(folder, 'late'), '')
  t.same(await source.names(), ['café', 'café~1', 'line\nbreak', 'link'])
  t.equal(await source.text('café~1'), 'Latin-1')
  t.equal((await source.tree.find('link')).target, 'nowhere')
  t.equal((await source.tree.find('café')).identity.attributes.mode & 0o222, 0)
})

t.test('thousands of archives take few descriptors', async t => {
  const folder = scratch(t, Object.fromEntries(times(2000, index => [`${index}.blb`, tiny])))
  const before = readdirSync('/proc/self/fd').length
  const source = await openTree(folder)
  t.equal(Object.keys(await source.contents()).length, 2000)
  t.ok(readdirSync('/proc/self/fd').length - before <= 64)
  source.tree.close()
  t.ok(readdirSync('/proc/self/fd').length <= before, 'and closing gives them back')
})

const changes = {
  cut: path => truncateSync(path, 42),
  deleted: path => rmSync(path),
  replaced: path => {
    writeFileSync(`${path}.new`, tiny)
    renameSync(`${path}.new`, path)
  },
  'overwritten with its time set back': path => {
    output('sleep', ['0.05'])
    writeFileSync(path, Buffer.alloc(tiny.length), { flag: 'r+' })
    utimesSync(path, 1000, 1000)
  },
}
for (const [name, change] of Object.entries(changes)) {
  t.test(`a source that is ${name} gives EIO`, async t => {
    const path = join(scratch(t, { 'a.blb': tiny }), 'a.blb')
    utimesSync(path, 1000, 1000)
    const source = await openTree(path)
    change(path)
    await t.rejects(source.read('type-21/00000001.bin'), {
      code: 'EIO',
      message: /a.blb: type-21\/00000001.bin: .*changed or gone/,
    })
  })
}
