import {
  closeSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import t from 'tap'
import { agiDemo } from '../../../dist/src/demo/samples/agi.js'
import { writeBitmap, writeBlb } from '../../../dist/src/writers/blb.js'
import { writeZip } from '../../../dist/src/writers/zip.js'
import { daemonOf, megabytesOf, mount, mountRetro, outcome, output } from '../../helpers/command.js'
import { scratch } from '../../helpers/scratch.js'
import { picture } from '../../helpers/tree.js'

const blbOf = text => writeBlb([{ id: 1, type: 0x21, data: Buffer.from(text), packed: true }])
const ENTRY = 'type-21/00000001.bin'
const textAt = (...names) => outcome(() => readFileSync(join(...names), 'utf8'))
const promisedTime = () => setTimeout(2000)

t.jobs = 8

t.test('new, finished, rebuilt and deleted files of a folder', async t => {
  const zip = writeZip({ inner: Buffer.from('whole') })
  const games = scratch(t, {
    rebuilt: blbOf('old'),
    deleted: blbOf('x'),
    kept: blbOf('kept'),
    'half.zip': zip.subarray(0, 20),
    sub: { deep: blbOf('old') },
  })
  const log = join(scratch(t), 'log')
  const path = mount(t, ['--watch', '--log-file', log, games], {
    env: { ...process.env, DEBUG: 'mount-retro:decode' },
  })
  const state = () => [
    ...['rebuilt', 'deleted', 'new', 'sub/deep'].map(name => textAt(path, name, ENTRY)),
    textAt(path, 'half.zip/inner'),
    outcome(() => statSync(join(path, 'agi/logic/000.txt')).isFile()),
  ]
  t.match(state(), ['old', 'x', 'ENOENT', 'old', /^E/, 'ENOENT'])
  const inodes = () => output('find', [join(path, 'kept'), '-printf', '%i %p\n'])
  const [before] = [inodes(), textAt(path, 'kept', ENTRY)]

  for (const name of ['rebuilt', 'sub/deep']) writeFileSync(join(games, name), blbOf('new'))
  writeFileSync(join(games, 'new'), blbOf('arrived'))
  writeFileSync(join(games, 'half.zip'), zip)
  rmSync(join(games, 'deleted'))
  renameSync(scratch(t, agiDemo()), join(games, 'agi'))
  await promisedTime()
  t.same(state(), ['new', 'ENOENT', 'arrived', 'new', 'whole', true])
  t.same(readdirSync(path), ['agi', 'half.zip', 'kept', 'new', 'rebuilt', 'sub'])

  const work = readFileSync(log, 'utf8')
  output('dd', [`if=${join(path, 'kept', ENTRY)}`, 'iflag=nocache', 'count=0'])
  t.same(
    [inodes(), textAt(path, 'kept', ENTRY)],
    [before, 'kept'],
    'an unchanged game keeps its inodes',
  )
  t.equal(readFileSync(log, 'utf8'), work, 'and is not unpacked again')
})

t.test('one archive, through being emptied, deleted and replaced', async t => {
  const source = join(scratch(t, { a: blbOf('first') }), 'a')
  const path = mount(t, ['-o', 'watch', source])
  t.equal(textAt(path, ENTRY), 'first')
  for (const [change, wanted] of [
    [() => writeFileSync(source, blbOf('other')), 'other'],
    [() => writeFileSync(source, ''), 'ENOENT'],
    [() => rmSync(source), 'ENOENT'],
    [() => writeFileSync(source, blbOf('back again')), 'back again'],
  ]) {
    change()
    await promisedTime()
    t.equal(textAt(path, ENTRY), wanted)
  }
})

t.test("a game of several files, and a modder's new text", async t => {
  const { 'MRVOL.0': volume, ...rest } = agiDemo()
  const game = scratch(t, rest)
  const path = mount(t, ['--watch', game])
  t.match(textAt(path, 'logic/000.txt'), /^E[A-Z]+$/)
  writeFileSync(join(game, 'MRVOL.0'), volume)
  await promisedTime()
  t.equal(textAt(path, 'logic/000.txt'), textAt(mount(t, [game]), 'logic/000.txt'))
  t.match(textAt(path, 'logic/000.txt'), /\n/)
})

t.test('what is borrowed from another file follows that file', async t => {
  const donor = red =>
    writeBlb([
      { id: 5, type: 3, data: Buffer.alloc(1024, Buffer.of(red, 1, 2, 0)).fill(9, 0, 3) },
      { id: 7, type: 0x21, data: Buffer.alloc(red) },
    ])
  const borrower = writeBlb([
    { id: 8, type: 0x21, linkTo: 7 },
    { id: 5, type: 2, data: writeBitmap(picture('1234')) },
  ])
  const games = scratch(t, { 'a.blb': borrower, 'c.blb': donor(10) })
  const whole = join(mount(t, ['--watch', games]), 'a.blb')
  const alone = mount(t, ['--watch', join(games, 'a.blb')])
  const sizes = () =>
    [whole, alone].map(path =>
      outcome(() => readFileSync(join(path, 'type-21/00000008.bin')).length),
    )
  t.same(sizes(), [10, 10])
  writeFileSync(join(games, 'c.blb'), donor(20))
  await promisedTime()
  t.same(sizes(), [20, 20])
})

t.test('an open file gives its old bytes or EIO, never new ones', async t => {
  const size = 4 * 2 ** 20
  const versions = letter => ({
    plain: Buffer.alloc(size, letter),
    stored: writeBlb([{ id: 1, type: 0x21, data: Buffer.alloc(size, letter) }]),
    packed: blbOf(letter.repeat(size)),
  })
  const games = scratch(t, versions('o'))
  const path = mount(t, ['--watch', games])
  const paths = [join(path, 'plain'), join(path, 'stored', ENTRY), join(path, 'packed', ENTRY)]
  const descriptors = paths.map(each => openSync(each))
  t.teardown(() => descriptors.forEach(descriptor => closeSync(descriptor)))
  const letterAt = (descriptor, offset) =>
    outcome(() => {
      const byte = Buffer.alloc(1)
      readSync(descriptor, byte, 0, 1, offset)
      return String(byte)
    })
  t.same(
    descriptors.map(each => letterAt(each, 0)),
    ['o', 'o', 'o'],
  )
  for (const [name, data] of Object.entries(versions('n'))) writeFileSync(join(games, name), data)
  for (const each of descriptors) t.match(letterAt(each, size / 2), /^(o|EIO)$/)
  await promisedTime()
  t.same(
    paths.map(each => textAt(each).slice(-1)),
    ['n', 'n', 'n'],
  )
  for (const each of descriptors) t.match(letterAt(each, size - 1), /^(o|EIO)$/)
})

t.test('memory stays flat over 1,000 rebuilds', async t => {
  const games = scratch(t)
  mkdirSync(join(games, 'all'))
  const path = mount(t, ['--watch', games])
  const entries = Array.from({ length: 40 }, (_, index) => ({
    id: index + 2,
    type: 0x21,
    data: Buffer.alloc(1),
  }))
  const peaks = []
  // Each look at the disk is trusted for a while, so 100 archives are rebuilt at a time.
  for (let round = 0; round < 13; round++) {
    const text = String(round).padEnd(100_000)
    const data = writeBlb([
      { id: 1, type: 0x21, data: Buffer.from(text), packed: true },
      ...entries,
    ])
    for (let index = 0; index < 100; index++) writeFileSync(join(games, `all/${index}`), data)
    await setTimeout(1000)
    t.equal(output('grep', ['-rl', `^${round} `, path]).split('\n').length - 1, 100)
    peaks.push(megabytesOf(daemonOf(path), 'VmRSS'))
  }
  const growth = Math.min(...peaks.slice(-2)) - Math.max(...peaks.slice(0, 3))
  t.ok(growth < 30, `${peaks.map(Math.round)} MB, where keeping them would take 100 more`)
})

t.test('it needs the direct driver', async t => {
  t.match(mountRetro(['--watch', '--driver', 'fuse-native', scratch(t)]), {
    status: 2,
    stderr: /--watch.*direct/,
  })
})
