/** A sound source on a machine that misbehaves. */
import { readdirSync, readlinkSync, renameSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { guarded } from '../../dist/src/host/permissions.js'
import { writeBlb } from '../../dist/src/writers/blb.js'
import { eventually, outcome, output } from '../helpers/command.js'
import { whileFailing } from '../helpers/failing-calls.js'
import { scratch } from '../helpers/scratch.js'
import { openTree } from '../helpers/tree.js'

const archive = writeBlb([{ id: 1, type: 0x21, data: Buffer.from('content') }])
const ENTRY = 'a.blb/type-21/00000001.bin'

async function opened(t) {
  const games = join(scratch(t, { games: { 'a.blb': archive } }), 'games')
  const source = await openTree(games)
  t.teardown(() => source.tree.close())
  await source.tree.find(ENTRY)
  return { ...source, games }
}

for (const command of [
  'chmod a+r a.blb',
  'chmod 600 a.blb',
  'ln a.blb backup',
  'mv a.blb b; mv b a.blb',
  'cp -p a.blb b; mv b a.blb',
]) {
  t.test(`a file stays readable after ${command}`, async t => {
    const { games, text, problems } = await opened(t)
    output('sh', ['-c', `sleep 0.02; ${command}`], { cwd: games })
    t.same([await text(ENTRY), problems], ['content', []])
  })
}

t.test('a folder that is moved away and back', async t => {
  const { games, tree, text, problems } = await opened(t)
  tree.close()
  renameSync(games, `${games}.away`)
  await t.rejects(text(ENTRY), { code: 'EIO', isDamage: false })
  renameSync(`${games}.away`, games)
  t.equal(await text(ENTRY), 'content')
  t.same(new Set(problems.map(problem => problem.severity)), new Set(['error']))
})

t.test('a dead descriptor is replaced without a word', async t => {
  const { text } = await opened(t)
  t.equal(
    await whileFailing(
      n => n === 0 && 'ESTALE',
      () => text(ENTRY),
    ),
    'content',
  )
})

t.test('a deleted file is closed', async t => {
  const { games } = await opened(t)
  const isOpen = () =>
    readdirSync('/proc/self/fd').some(name =>
      outcome(() => readlinkSync(`/proc/self/fd/${name}`)).startsWith(games),
    )
  rmSync(join(games, 'a.blb'))
  t.ok(isOpen())
  t.ok(await eventually(() => !isOpen()))
})

t.test("a guard's owner and group count only where they are the file's own", async t => {
  const file = { mode: 0o444, uid: 1, gid: 1, mtimeMs: 0 }
  const modeBehind = guard => guarded(file, { ...file, ...guard }, 'read').mode
  t.equal(modeBehind({ mode: 0o440 }), 0o440)
  t.equal(modeBehind({ mode: 0o440, gid: 2 }), 0o400)
  t.equal(modeBehind({ mode: 0o440, uid: 2 }), 0o040)
  t.equal(modeBehind({ mode: 0o444, uid: 2, gid: 2 }), 0o444)
})
