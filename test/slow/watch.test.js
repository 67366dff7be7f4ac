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
import { agiDemo } from '../../dist/src/demo/samples/agi.js'
import { writeBlb } from '../../dist/src/writers/blb.js'
import { daemonOf, megabytesOf, mount, mountRetro, outcome, output } from '../helpers/command.js'
import { scratch } from '../helpers/scratch.js'

const blbOf = text => writeBlb([{ id: 1, type: 0x21, data: Buffer.from(text), packed: true }])
const ENTRY = 'type-21/00000001.bin'
const textAt = (...names) => outcome(() => readFileSync(join(...names), 'utf8'))
const promisedTime = () => setTimeout(2000)

t.jobs = 8

t.test('changes reach the kernel within the promised time', async t => {
  const games = scratch(t, {
    rebuilt: blbOf('old'),
    deleted: blbOf('x'),
    kept: blbOf('kept'),
    single: blbOf('first'),
  })
  const path = mount(t, ['--watch', '--gallery', games])
  const single = mount(t, ['-o', 'watch', join(games, 'single')])
  const state = () => [
    ...['rebuilt', 'deleted', 'new'].map(name => textAt(path, name, ENTRY)),
    textAt(single, ENTRY),
  ]
  const inodes = () => output('find', [join(path, 'kept'), '-printf', '%i %p\n'])
  t.same(state(), ['old', 'x', 'ENOENT', 'first'])
  t.notMatch(textAt(path, 'index.html'), 'AGI')
  const before = inodes()

  for (const name of ['rebuilt', 'single']) writeFileSync(join(games, name), blbOf('new'))
  writeFileSync(join(games, 'new'), blbOf('arrived'))
  rmSync(join(games, 'deleted'))
  renameSync(scratch(t, agiDemo()), join(games, 'agi'))
  await promisedTime()
  t.same(state(), ['new', 'ENOENT', 'arrived', 'new'])
  t.same(
    readdirSync(path).filter(name => !name.includes('.')),
    ['agi', 'kept', 'new', 'rebuilt', 'single'],
  )
  t.match(textAt(path, 'index.html'), /agi\/picture\/001.png.*AGI/s)
  t.equal(inodes(), before, 'an unchanged game keeps its inodes')
})

t.test("a fresh open just after an editor's save gives the old file or the new one", async t => {
  const games = scratch(t, { plain: Buffer.from('0'), archive: blbOf('0') })
  const path = mount(t, ['--watch', games])
  const wrong = []
  for (let save = 1; save <= 60; save++) {
    for (const [name, data, inner] of [
      ['plain', String(save), '.'],
      ['archive', blbOf(String(save)), ENTRY],
    ]) {
      statSync(join(path, name, inner))
      writeFileSync(join(games, 'draft'), data)
      renameSync(join(games, 'draft'), join(games, name))
      const text = textAt(path, name, inner)
      if (!(Number(text) <= save)) wrong.push(`${name} ${save}: ${text}`)
    }
    await setTimeout(20)
  }
  t.same(wrong, [])
})

t.test('an open file stays readable through a chmod and a hard link', async t => {
  const games = scratch(t, { plain: Buffer.alloc(2 ** 22, 'o') })
  const descriptor = openSync(join(mount(t, ['--watch', games]), 'plain'))
  t.teardown(() => closeSync(descriptor))
  output('sh', ['-c', 'chmod 600 plain; ln plain backup'], { cwd: games })
  await promisedTime()
  t.ok(readFileSync(descriptor).equals(Buffer.alloc(2 ** 22, 'o')))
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
