/** Trouble with the machine is exit 1 with its true cause, and never a verdict on the copy. */
import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import t from 'tap'
import { Random } from '../../dist/scripts/random.js'
import { memoryFolder } from '../../dist/src/demo/index.js'
import { readListing } from '../../dist/src/formats/containers/seven-zip/listing.js'
import { times } from '../../dist/src/io/numbers.js'
import { fromBytes } from '../../dist/src/io/source.js'
import { Tree } from '../../dist/src/vfs/tree.js'
import { writeSevenZip, writeTar } from '../../dist/src/writers/stored-archives.js'
import { CLI, mountRetro, ROOT, run } from '../helpers/command.js'
import { scratch } from '../helpers/scratch.js'

const large = { large: Buffer.concat([new Random(1).bytes(2 ** 21), Buffer.alloc(2 ** 23)]) }
const packedTar = gzipSync(writeTar(large), { level: 1 })
const games = scratch(t, {
  'a.tar.gz': packedTar,
  'b.7z': writeSevenZip(large),
  note: Buffer.from('note'),
})

t.test('without a folder for temporary files', async t => {
  const cwd = scratch(t)
  const options = { cwd, env: { ...process.env, TMPDIR: join(cwd, 'absent') } }
  const checked = mountRetro(['--check', '--json', games], options)
  const [{ games: results }] = JSON.parse(checked.stdout)
  t.equal(checked.status, 1)
  t.same(
    results.map(result => result.verdict),
    ['unchecked', 'unchecked', 'unknown'],
    'the two archives, and the folder with its note',
  )
  t.match(results[0].causes, [{ severity: 'error', cause: /temporary file.*TMPDIR/ }])
  t.match(mountRetro(['--list', games], options), { status: 1, stdout: /directory.*a.tar.gz/ })
  t.match(mountRetro(['--check', join(games, 'a.tar.gz')], options), {
    status: 1,
    stderr: /TMPDIR\n$/,
  })

  t.match(mountRetro(['--extract', 'out', games], options), { status: 1, stdout: /1 file.*errors/ })
  t.equal(mountRetro(['--extract', 'out', '--skip-existing', games], { cwd }).status, 0)
  for (const name of ['a.tar.gz', 'b.7z']) {
    t.ok(readFileSync(join(cwd, 'out', name, 'large')).equals(large.large))
  }
})

t.test('under a limit on memory', async t => {
  for (const kilobytes of [1_500_000, 4_000_000]) {
    const script = `ulimit -v ${kilobytes}; exec "$@"`
    const { status, stdout } = run('sh', [
      '-c',
      script,
      '-',
      process.execPath,
      CLI,
      '--check',
      games,
    ])
    t.match({ status, stdout }, { status: 1, stdout: /b.7z.*7-Zip cannot run.*memory/s })
    t.notMatch(stdout, 'damaged')
  }
})

t.test('a packed tar is unpacked only when it is entered', async t => {
  let read = 0
  const bytes = {
    size: packedTar.length,
    readInto(target, offset) {
      read += packedTar.copy(target, 0, offset)
    },
  }
  const folder = {
    ...memoryFolder('games', {}),
    list: async () => [{ type: 'file', name: 'a.tar.gz', bytes }],
  }
  const tree = await Tree.open(folder)
  t.teardown(() => tree.close())
  t.match((await tree.root.list()).nodes, [{ type: 'directory' }])
  t.ok(read < packedTar.length / 4, `${read} bytes`)
  t.equal((await tree.find('a.tar.gz/large')).size, large.large.length)
})

t.test("7-Zip's thread goes on only when it is its turn", async t => {
  // Each wait ends at once, as it does when the notice for the turn before comes late.
  const hasty = "if (!require('node:worker_threads').isMainThread) Atomics.wait = () => 'ok'"
  const cwd = scratch(t, { 'hasty.cjs': Buffer.from(hasty) })
  const words = [
    `NODE_OPTIONS=--require=${cwd}/hasty.cjs`,
    process.execPath,
    CLI,
    '--extract',
    'out',
    join(games, 'b.7z'),
  ]
  t.equal(run('env', words, { cwd }).status, 0)
  t.ok(readFileSync(join(cwd, 'out/large')).equals(large.large))
})

t.test('7-Zip jobs whose input has stalled hold up no other', async t => {
  const archive = writeSevenZip({ a: Buffer.from('content') })

  let giveUp
  const stall = new Promise((_, reject) => (giveUp = reject))
  const stalling = {
    size: archive.length,
    readInto: target => (target.length === 1 ? undefined : stall),
  }
  const stalled = times(3, () => readListing([stalling], '7z').catch(error => error.message))
  t.match(await readListing([fromBytes(archive)], '7z'), { members: [{ path: 'a' }] })
  giveUp(new Error('gone'))
  t.same(await Promise.all(stalled), ['gone', 'gone', 'gone'])
})

t.test('compiled code that another Node made, or that is cut, is not used', async t => {
  const copy = scratch(t)
  for (const name of ['dist/bin', 'package.json']) {
    cpSync(join(ROOT, name), join(copy, name), { recursive: true })
  }
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'))
  const spy = `
    const vm = require('node:vm')
    vm.Script = class extends vm.Script {
      constructor(source, options) {
        super(source, options)
        console.error(options.cachedData ? 'used' : 'dropped')
      }
    }`
  writeFileSync(join(copy, 'spy.cjs'), spy)
  const path = join(copy, 'dist/bin/work.cjs.compiled')
  const compiled = readFileSync(path, 'latin1')
  const outcomes = [
    compiled,
    compiled.replace(process.version, 'v20.0.0'),
    compiled.slice(0, -9),
  ].map(content => {
    writeFileSync(path, content, 'latin1')
    const { status, stderr } = run(
      process.execPath,
      ['-r', './spy.cjs', 'dist/bin/mount-retro.cjs', '--list', scratch(t)],
      { cwd: copy },
    )
    return `${status} ${stderr.trim()}`
  })
  t.same(outcomes, ['0 used', '0 dropped', '0 dropped'])
})
