import { once } from 'node:events'
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { setTimeout } from 'node:timers/promises'
import { join } from 'node:path'
import t from 'tap'
import { writeBlb } from '../../dist/src/writers/blb.js'
import {
  CLI,
  COMMAND,
  daemonOf,
  DRIVER,
  eventually,
  isMounted,
  mount,
  mountRetro,
  output,
  run,
  start,
  unmountAfter,
} from '../helpers/command.js'
import { scratch } from '../helpers/scratch.js'

const archive = writeBlb([{ id: 1, type: 0x21, data: Buffer.from('content') }])
const ENTRY = 'type-21/00000001.bin'

function setUp(t, { name = 'game.blb', point = 'game', data = archive } = {}) {
  const cwd = scratch(t, { [name]: data })
  const path = join(cwd, point)
  unmountAfter(t, path)
  return { cwd, path, source: join(cwd, name) }
}

/** Keeps a mount busy with a working directory. */
async function occupy(t, path) {
  const user = start('sleep', ['100'], { cwd: path })
  t.teardown(() => user.kill())
  await once(user, 'spawn')
  return user
}

t.test('it returns once the mount answers, and -u leaves nothing behind', async t => {
  const { cwd, path } = setUp(t)
  const { status, stdout, stderr } = mountRetro(['game.blb'], { cwd })
  t.same([status, stderr], [0, ''])
  t.equal(
    stdout,
    `Mounted game.blb (a Neverhood BLB archive of 1 entry) on ${path}; unmount with: mount-retro -u ${path}\n`,
  )
  t.equal(readFileSync(join(path, ENTRY), 'utf8'), 'content')
  t.ok(daemonOf(path))
  t.equal(mountRetro(['-u', 'game/'], { cwd }).status, 0)
  t.same([readdirSync(cwd), daemonOf(path)], [['game.blb'], undefined])
  t.match(mountRetro(['-u', path]), { status: 6, stderr: /nothing is mounted there/ })
})

t.test('a folder in the working directory is mounted beside itself', async t => {
  const cwd = scratch(t, { games: { 'a.blb': archive } })
  unmountAfter(t, join(cwd, 'games.mount'))
  t.equal(mountRetro(['games'], { cwd }).status, 0)
  t.same(readdirSync(join(cwd, 'games.mount')), ['a.blb'])
})

t.test('a mount point is removed only as far as it was made', async t => {
  for (const point of ['old', 'old/new/newer']) {
    const { cwd, path, source } = setUp(t, { point })
    mkdirSync(join(cwd, 'old'))
    t.equal(mountRetro(['-q', source, path]).stdout, '')
    mountRetro(['-u', path])
    t.same(readdirSync(join(cwd, 'old')), [])
  }
})

t.test("the daemon keeps none of the caller's pipes", async t => {
  const { path, source } = setUp(t)
  const { status, stdout } = run(
    'bash',
    ['-c', '"$@" 2>&1 3>&1 9>&1 | cat', '-', process.execPath, ...COMMAND, source, path],
    { timeout: 30_000 },
  )
  t.same([status, stdout.split(' ')[0]], [0, 'Mounted'])
})

t.test('awkward names reach no shell', async t => {
  const { cwd, path, source } = setUp(t, {
    name: 'a,allow_other\\ b.blb',
    point: `it's "a" $(touch x) \`touch y\``,
  })
  const { stdout } = mountRetro([source, path], { cwd })
  t.equal(readFileSync(join(path, ENTRY), 'utf8'), 'content')
  t.equal(output('findmnt', ['-no', 'SOURCE', path]).trim(), source)
  t.notMatch(output('findmnt', ['-no', 'OPTIONS', path]), 'allow_other')
  // The command that it prints can be pasted as it is.
  const pasted = stdout.split('unmount with: mount-retro')[1]
  output('bash', ['-c', `"$0" "$1" ${pasted}`, process.execPath, CLI], { cwd })
  t.same(readdirSync(cwd), ['a,allow_other\\ b.blb'])
})

for (const ending of ['SIGINT', 'SIGTERM', 'SIGHUP', 'an outside unmount']) {
  t.test(`in the foreground it ends cleanly on ${ending}`, async t => {
    const { path, source } = setUp(t, { point: '$(touch x)' })
    const daemon = start(process.execPath, [...COMMAND, '-f', source, path])
    const said = daemon.stderr.toArray()
    await once(daemon.stdout, 'data')
    t.same(readdirSync(path), ['type-21'])
    if (ending.startsWith('SIG')) daemon.kill(ending)
    else output('fusermount', ['-u', path])
    t.same(await once(daemon, 'exit'), [0, null])
    t.notOk(existsSync(path))
    if (DRIVER === 'direct') t.equal(String(await said), '')
  })
}

t.test('after kill -9, the next mount clears what is left', async t => {
  const { path, source } = setUp(t)
  mount(t, [source], { path })
  output('ls', ['-l', path])
  process.kill(daemonOf(path), 'SIGKILL')
  t.ok(await eventually(() => !daemonOf(path)))
  // fusermount may or may not remove the dead mount by itself, and must not do so under the new one.
  await setTimeout(500)
  mount(t, [source], { path })
  t.equal(readFileSync(join(path, ENTRY), 'utf8'), 'content')
  t.equal(mountRetro(['-u', path]).status, 0)
  t.notOk(isMounted(path))
})

t.test("a daemon's death is reported with its signal", async t => {
  const { cwd, path, source } = setUp(t)
  writeFileSync(
    join(cwd, 'die.cjs'),
    "if (process.argv0 === 'mount-retro') process.kill(process.pid, 'SIGSEGV')",
  )
  const words = [
    `NODE_OPTIONS=--require=${cwd}/die.cjs`,
    process.execPath,
    ...COMMAND,
    source,
    path,
  ]
  t.match(run('env', words, { cwd }), { status: 1, stderr: /daemon was ended by SIGSEGV/ })
})

t.test('a busy mount', async t => {
  const { path, source } = setUp(t)
  mount(t, [source], { path })
  const user = await occupy(t, path)
  t.match(mountRetro(['-u', path]), { status: 6, stderr: /busy; close what uses it/ })
  t.same(readdirSync(path), ['type-21'], 'stays whole')
  output('fusermount', ['-uz', path])
  t.equal(
    readFileSync(`/proc/${user.pid}/cwd/${ENTRY}`, 'utf8'),
    'content',
    'and once detached still serves its users',
  )
  user.kill()
  t.ok(await eventually(() => !daemonOf(path)), 'until the last has gone')
})

t.test('each bad mount point has its own message', async t => {
  const { cwd, path, source } = setUp(t)
  mount(t, [source], { path })
  const folder = scratch(t, { file: archive })
  symlinkSync(folder, join(cwd, 'link'))
  const cases = [
    [source, path, /busy.*unmount it first/],
    [source, folder, /not empty/],
    [source, join(folder, 'file'), /not a directory/],
    [folder, join(cwd, 'link'), /SOURCE itself/],
    [source, join(folder, ...Array(6).fill('x'.repeat(200))), /over 1023 bytes/],
  ]
  for (const [from, to, stderr] of cases) t.match(mountRetro([from, to]), { status: 6, stderr })
})

t.test('a bad source makes no mount point', async t => {
  const cases = [
    [Buffer.from('FORM\0\0\0\0IFRSRIdx'), 4, /^mount-retro: game.blb: format not recognised.*\n$/],
    [archive.subarray(0, 30), 5, /^mount-retro: game.blb: the index is cut short.*\n$/],
  ]
  for (const [data, status, stderr] of cases) {
    const { cwd } = setUp(t, { data })
    t.match(mountRetro(['game.blb'], { cwd }), { status, stderr })
    t.match(mountRetro(['absent.blb'], { cwd }), {
      status: 3,
      stderr: /absent.blb: cannot be read: no such file/,
    })
    t.same(readdirSync(cwd), ['game.blb'])
  }
})

t.test('an archive cut in its data mounts with a warning, and logs each loss once', async t => {
  const { cwd, path, source } = setUp(t, { data: archive.subarray(0, -1) })
  t.match(mountRetro(['--log-file', 'log', source, path], { cwd }), {
    status: 0,
    stderr: /game.blb: cut short/,
  })
  for (let round = 0; round < 3; round++) {
    t.throws(() => readFileSync(join(path, ENTRY)), { code: 'EIO' })
  }
  t.equal(
    readFileSync(join(cwd, 'log'), 'utf8').match(
      /fault: .*game.blb: type-21\/00000001.bin: cut short/g,
    ).length,
    1,
  )
})
