/** What matters to a mount that is left running over a real collection. */
import { once } from 'node:events'
import { lstatSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import t from 'tap'
import { agiDemo } from '../../../dist/src/demo/samples/agi.js'
import { writeBlb } from '../../../dist/src/writers/blb.js'
import {
  daemonOf,
  DRIVER,
  eventually,
  mount,
  mountRetro,
  output,
  start,
} from '../../helpers/command.js'
import { scratch } from '../../helpers/scratch.js'

const archive = writeBlb([{ id: 1, type: 0x21, data: Buffer.from('content') }])
const ENTRY = 'type-21/00000001.bin'

function wakeUpsOf(processId) {
  const counts = readdirSync(`/proc/${processId}/task`).flatMap(task =>
    readFileSync(`/proc/${processId}/task/${task}/status`, 'utf8').match(
      /(?<=ctxt_switches:\s)\d+/g,
    ),
  )
  return counts.reduce((sum, count) => sum + Number(count), 0)
}

t.test('the driver that was asked for serves, and does not wake while idle', async t => {
  const path = mount(t, [scratch(t, { archive })])
  const daemon = daemonOf(path)
  t.equal(readFileSync(`/proc/${daemon}/maps`, 'utf8').includes('libfuse'), DRIVER !== 'direct')
  output('grep', ['-r', 'content', path])
  // The garbage collector tidies up for a while after the last request.
  let wakeUps = Infinity
  for (let tries = 0; tries < 15 && wakeUps > 0; tries++) {
    const before = wakeUpsOf(daemon)
    await setTimeout(1500)
    wakeUps = wakeUpsOf(daemon) - before
  }
  t.equal(wakeUps, 0)
})

t.test('a stalled drive holds up only its own readers', async t => {
  const games = scratch(t, { 'local.blb': archive })
  const drive = mount(t, [scratch(t, { 'far.blb': archive })], { path: join(games, 'drive') })
  const path = mount(t, [games])
  t.same(readdirSync(path), ['drive', 'local.blb'])

  const stalled = daemonOf(drive)
  process.kill(stalled, 'SIGSTOP')
  t.teardown(() => process.kill(stalled, 'SIGCONT'))
  const readers = Array.from({ length: 6 }, () =>
    start('cat', [join(path, 'drive/far.blb', ENTRY)]),
  )
  const results = readers.map(async reader => String(Buffer.concat(await reader.stdout.toArray())))
  await setTimeout(500)
  t.same(
    readers.map(reader => reader.exitCode),
    Array(6).fill(null),
    'they wait',
  )
  t.equal(output('cat', [join(path, 'local.blb', ENTRY)], { timeout: 20_000 }), 'content')
  if (DRIVER === 'direct') {
    const victim = start('ls', [join(path, 'drive')])
    await setTimeout(300)
    victim.kill('SIGKILL')
    t.same(await once(victim, 'exit'), [null, 'SIGKILL'], 'and can be killed')
  }
  process.kill(stalled, 'SIGCONT')
  t.same(await Promise.all(results), Array(6).fill('content'), 'until it is back')
})

t.test('links to a stalled drive hold up neither their folder nor its other files', async t => {
  const drive = mount(t, [scratch(t, { far: { archive }, plain: Buffer.from('far') })])
  const games = scratch(t, { sub: { 'local.blb': archive } })
  for (const name of ['far', 'plain']) symlinkSync(join(drive, name), join(games, 'sub', name))
  const path = join(mount(t, ['-L', games]), 'sub')
  const stalled = daemonOf(drive)
  process.kill(stalled, 'SIGSTOP')
  t.teardown(() => process.kill(stalled, 'SIGCONT'))
  t.equal(
    output('ls', ['-f', path], { timeout: 20_000 }).split('\n').sort().join(' '),
    ' . .. far local.blb plain',
  )
  t.equal(output('cat', [join(path, 'local.blb', ENTRY)], { timeout: 20_000 }), 'content')
  process.kill(stalled, 'SIGCONT')
  t.equal(output('cat', [join(path, 'far/archive', ENTRY), join(path, 'plain')]), 'contentfar')
})

t.test('a daemon that waits for a stalled drive still ends', async t => {
  const games = scratch(t)
  const drive = mount(t, [scratch(t, { archive })], { path: join(games, 'drive') })
  const stalled = daemonOf(drive)
  process.kill(stalled, 'SIGSTOP')
  t.teardown(() => process.kill(stalled, 'SIGCONT'))
  const path = mount(t, [games])
  t.same(readdirSync(path), ['drive'])
  t.equal(mountRetro(['-u', path]).status, 0)
  t.ok(await eventually(() => !daemonOf(path)))
})

t.test('--follow-links', async t => {
  const elsewhere = scratch(t, { agi: agiDemo(), archive })
  const games = scratch(t, { sub: { plain: Buffer.from('plain') } })
  const path = join(scratch(t), 'mounted')
  const links = {
    agi: join(elsewhere, 'agi'),
    'linked.blb': join(elsewhere, 'archive'),
    dangling: 'nowhere',
    itself: 'itself',
    inward: join(path, 'sub'),
    'sub/up': '..',
  }
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(games, name))
  symlinkSync(games, join(elsewhere, 'agi/back'))
  const linksIn = folder =>
    output('find', [folder, '-type', 'l', '-printf', '%P\n']).trim().split('\n').sort()

  t.ok(lstatSync(join(mount(t, [games]), 'agi')).isSymbolicLink(), 'without it a link is a link')
  mount(t, ['-L', games], { path })
  t.equal(readFileSync(join(path, 'linked.blb', ENTRY), 'utf8'), 'content')
  t.ok(readdirSync(join(path, 'agi/logic')).includes('000.txt'))
  t.same(linksIn(path), ['agi/back', 'dangling', 'inward', 'itself', 'sub/up'])
  t.match(mountRetro(['-L', '--check', games]).stdout, /linked.blb/)
  t.match(mountRetro(['-L', '--list', games]).stdout, 'agi/logic/000.txt')
})

t.test("df gives the use of the source's file system", async t => {
  const games = scratch(t, { archive })
  const used = folder => parseInt(output('df', ['--output=used', folder]).split('\n')[1])
  const ratio = used(mount(t, [games])) / used(games)
  t.ok(Math.abs(ratio - 1) < 0.2, `${ratio}`)
})
