/** Worker threads must change nothing but the time. Tracing keeps the work on one thread. */
import { once } from 'node:events'
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import t from 'tap'
import { agiDemo } from '../../dist/src/demo/samples/agi.js'
import { times } from '../../dist/src/io/numbers.js'
import { writeBlb } from '../../dist/src/writers/blb.js'
import { writeZip } from '../../dist/src/writers/zip.js'
import { CLI, eventually, mountRetro, output, run, start } from '../helpers/command.js'
import { scratch } from '../helpers/scratch.js'

const ALONE = { env: { ...process.env, DEBUG: 'nothing' } }
const { 'MRVOL.1': sounds, ...incomplete } = agiDemo()
const cut = writeBlb([{ id: 1, type: 0x21, data: sounds }]).subarray(0, -1)
const shelf = {
  'a.zip': writeZip({ game: agiDemo() }),
  'b.zip': writeZip({ cut }),
  'broken.zip': writeZip(agiDemo()).subarray(0, 300),
  cut,
  sub: { incomplete, whole: agiDemo(), 'c.zip': writeZip(incomplete), note: Buffer.from('note') },
}

t.test('--check says the same', async t => {
  const source = scratch(t, shelf)
  for (const words of [['-v'], ['--json']]) {
    const [together, alone] = [{}, ALONE].map(options =>
      mountRetro(['--check', ...words, source], options),
    )
    t.match(alone, { status: 5, stdout: /incomplete/ })
    t.same([together.status, together.stdout], [alone.status, alone.stdout])
  }
})

t.test(
  'the work is really spread',
  { skip: availableParallelism() < 2 && 'needs two cores' },
  async t => {
    const spy = `
    const { parentPort } = require('node:worker_threads')
    const post = parentPort?.postMessage
    if (post) parentPort.postMessage = result => {
      require('node:fs').appendFileSync('jobs', 'x')
      post.call(parentPort, result)
    }`
    const cwd = scratch(t, { 'spy.cjs': Buffer.from(spy), shelf })
    for (const words of [['--check'], ['--extract', 'out']]) {
      writeFileSync(join(cwd, 'jobs'), '')
      run(process.execPath, ['--require', './spy.cjs', CLI, ...words, 'shelf'], { cwd })
      t.match(readFileSync(join(cwd, 'jobs'), 'utf8'), /x/, words[0])
    }
  },
)

t.test('--extract writes and says the same', async t => {
  const source = scratch(t, shelf)
  const [together, alone] = [{}, ALONE].map(options => {
    const cwd = scratch(t)
    const { status, stdout, stderr } = mountRetro(['--extract', 'out', source], { ...options, cwd })
    return { cwd, said: [status, stdout, stderr.split('\n').sort()] }
  })
  t.same(together.said, alone.said)
  t.match(run('diff', ['-r', together.cwd, alone.cwd]), { status: 0 })
  t.match(
    mountRetro(['--extract', 'out', '--skip-existing', source], { cwd: together.cwd }).stdout,
    /^Extracted 0 files.*\d\d were there/,
  )
})

t.test('a signal leaves no half-written file', async t => {
  const zip = writeZip({ large: Buffer.alloc(7e6) })
  const source = scratch(t, Object.fromEntries(times(100, index => [index, zip])))
  const out = scratch(t)
  const extraction = start(process.execPath, [CLI, '--extract', out, source])
  t.ok(
    await eventually(() => existsSync(join(out, '10')) && readdirSync(join(out, '10')).length > 0),
  )
  extraction.kill('SIGINT')
  t.same(await once(extraction, 'exit'), [130, null])
  t.equal(output('find', [out, '-type', 'f', '!', '-size', '7000000c']), '')
})
