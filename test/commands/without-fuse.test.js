import { once } from 'node:events'
import { mkdirSync, readdirSync, readFileSync, readlinkSync, statSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { writeLongClip } from '../../dist/scripts/bench/other-data.js'
import { blbDemo } from '../../dist/src/demo/samples/blb.js'
import { kingsBountyDemo } from '../../dist/src/demo/samples/kings-bounty.js'
import { times } from '../../dist/src/io/numbers.js'
import { writeBlb } from '../../dist/src/writers/blb.js'
import { writeZip } from '../../dist/src/writers/zip.js'
import { CLI, eventually, mountRetro, run, start } from '../helpers/command.js'
import { readPng } from '../helpers/readers.js'
import { scratch } from '../helpers/scratch.js'
import { openTree } from '../helpers/tree.js'

const text = Buffer.from('text')
const quirky = writeBlb([{ id: 1, type: 0x21, data: text, packed: true, declaredSize: 2 }])
const damaged = writeBlb([
  { id: 1, type: 0x21, packed: Buffer.from([0, 4, 0]), declaredSize: 9 },
  { id: 2, type: 0x21, data: text },
])
const filesIn = folder => readdirSync(folder, { recursive: true }).sort()

t.test('--list', async t => {
  const { robot } = kingsBountyDemo()
  const cwd = scratch(t, { robot })
  const listed = JSON.parse(mountRetro(['--list', '--json', '.'], { cwd }).stdout)
  t.same(listed.slice(0, 2), [
    { path: 'robot', size: robot.length, kind: 'raw' },
    { path: 'robot.frames', size: 0, kind: 'directory', madeFrom: 'robot' },
  ])
  t.match(listed[2], { path: 'robot.frames/000.png', kind: 'decoded', madeFrom: 'robot' })
  t.match(mountRetro(['--list', '.'], { cwd }).stdout, /^decoded +\d+ {2}robot.gif {2}<- robot$/m)
  t.match(mountRetro(['--list', '--show', 'raw', '.'], { cwd }).stdout, /^raw +\d+ {2}robot\n$/)
  t.same(JSON.parse(mountRetro(['--list', '--json', scratch(t)]).stdout), [])
})

t.test('a closed pipe stops them quietly', async t => {
  const cwd = scratch(t, { many: writeBlb(times(5000, id => ({ id, type: 0x21, linkTo: 1e6 }))) })
  for (const [command, status] of [
    ['--list', 0],
    ['--check', 5],
  ]) {
    t.match(
      run(
        'bash',
        ['-c', 'set -o pipefail; "$@" | head -1', '-', process.execPath, CLI, command, 'many'],
        { cwd },
      ),
      { status, stderr: /^(mount-retro: fault: .*\n)*$/ },
    )
  }
})

t.test('--extract', async t => {
  const cwd = scratch(t, {
    games: { demo: blbDemo(), quirky, damaged, 'up.zip': writeZip({ '../../up': text }) },
  })
  symlinkSync('/etc', join(cwd, 'games/link'))
  t.match(mountRetro(['--extract', 'games/out', 'games'], { cwd }), {
    status: 5,
    stderr: /^mount-retro: fault: games\/damaged: type-21\/00000001.bin: .*\n(.*note.*\n)?$/,
  })
  const out = join(cwd, 'games/out')
  t.same(
    readdirSync(out).sort(),
    ['damaged', 'demo', 'link', 'quirky', 'up.zip'],
    'DIR is not copied into itself',
  )
  t.same(
    filesIn(join(out, 'damaged')),
    ['type-21', 'type-21/00000002.bin'],
    'it goes on past damage',
  )
  t.same(filesIn(join(out, 'up.zip')), ['__', '__/__', '__/__/up'])
  t.equal(readlinkSync(join(out, 'link')), '/etc')
  t.equal(
    readFileSync(join(out, 'quirky/type-21/00000001.bin'), 'utf8'),
    'text',
    'a stream is written whole',
  )

  const name = 'demo/bitmaps/00000DA7.png'
  const small = readFileSync(join(out, name))
  const stored = await (await openTree(join(cwd, 'games'))).read(name)
  t.ok(
    small.length < stored.length / 10 &&
      Buffer.from(readPng(small).pixels).equals(readPng(stored).pixels),
    'PNGs are compressed',
  )
  t.ok(Math.abs(statSync(join(out, name)).mtimeMs - statSync(join(cwd, 'games/demo')).mtimeMs) < 2)
})

t.test('--extract writes neither over a file nor through a link', async t => {
  const cwd = scratch(t, {
    in: { kept: text, dangling: text, folder: { inside: text }, fresh: text },
    out: { kept: Buffer.from('mine') },
  })
  mkdirSync(join(cwd, 'elsewhere'))
  symlinkSync('../elsewhere', join(cwd, 'out/folder'))
  symlinkSync('../elsewhere/new', join(cwd, 'out/dangling'))
  const { status, stderr } = mountRetro(['--extract', 'out', 'in'], { cwd })
  t.same([status, stderr.match(/exists already/g).length], [2, 3])
  t.same(
    ['kept', 'fresh'].map(name => readFileSync(join(cwd, 'out', name), 'utf8')),
    ['mine', 'text'],
  )
  t.same(readdirSync(join(cwd, 'elsewhere')), [])
  t.match(mountRetro(['--extract', 'in', 'in'], { cwd }), { status: 2, stderr: /SOURCE itself/ })
})

t.test('an interrupted --extract leaves no half-written file', async t => {
  const cwd = scratch(t)
  writeLongClip(join(cwd, 'clip'))
  mkdirSync(join(cwd, 'out'))
  const extraction = start(
    process.execPath,
    [CLI, '--show', 'decoded', '--extract', 'out', 'clip'],
    { cwd },
  )
  t.ok(await eventually(() => readdirSync(join(cwd, 'out')).length > 0))
  extraction.kill('SIGINT')
  t.same([await once(extraction, 'exit'), readdirSync(join(cwd, 'out'))], [[130, null], []])
})

t.test('--skip-existing resumes, and clears up after a run that was killed', async t => {
  const draft = `.mount-retro-${run('true').pid}-${'0'.repeat(36)}.part`
  const cwd = scratch(t, {
    in: { a: text, b: text },
    out: { a: Buffer.from('kept'), [draft]: text },
  })
  t.match(mountRetro(['--extract', 'out', '--skip-existing', 'in'], { cwd }), {
    status: 0,
    stderr: /^$/,
    stdout: /^Extracted 1 file to out; 1 were/,
  })
  t.same(
    filesIn(join(cwd, 'out')).map(name => readFileSync(join(cwd, 'out', name), 'utf8')),
    ['kept', 'text'],
  )
})

t.test('Ctrl-C takes the progress bar off the line', async t => {
  const cwd = scratch(t)
  writeLongClip(join(cwd, 'clip'))
  const interrupting = `import os, pty, sys
def read(terminal):
    data = os.read(terminal, 999)
    if b'%' in data: os.write(terminal, b'\\x03')
    return data
pty.spawn(sys.argv[1:], read)`
  for (const words of [['--check'], ['--extract', 'out']]) {
    const { stdout } = run(
      'python3',
      ['-c', interrupting, process.execPath, CLI, ...words, 'clip'],
      { cwd },
    )
    t.ok(stdout.includes('%') && stdout.endsWith('\r\x1b[K'), words[0])
  }
})

t.test('the progress bar shows only on a terminal', async t => {
  const cwd = scratch(t, { demo: blbDemo() })
  const onTerminal = run(
    'python3',
    [
      '-c',
      'import pty, sys; pty.spawn(sys.argv[1:])',
      process.execPath,
      CLI,
      '--extract',
      'a',
      'demo',
    ],
    { cwd },
  )
  t.match(onTerminal.stdout, /\[#*-+\] \d+% 1\/\d+/)
  t.equal(mountRetro(['--extract', 'b', 'demo'], { cwd }).stderr, '')
})
