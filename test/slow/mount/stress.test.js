import { once } from 'node:events'
import {
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { clay } from '../../../dist/scripts/bench/content.js'
import { writeLongClip } from '../../../dist/scripts/bench/other-data.js'
import { Random } from '../../../dist/scripts/random.js'
import { hex, times } from '../../../dist/src/io/numbers.js'
import { writeBlb } from '../../../dist/src/writers/blb.js'
import { daemonOf, megabytesOf, mount, output, start } from '../../helpers/command.js'
import { scratch } from '../../helpers/scratch.js'

const random = new Random(9)
/** Every fourth is larger than the cache. */
const contents = times(32, index => Buffer.from(clay(random, 1024, index % 4 ? 300 : 1500).pixels))
const archive = writeBlb(contents.map((data, id) => ({ id, type: 0x21, data, packed: true })))
const entry = (path, id) => join(path, `type-21/${hex(id, 8)}.bin`)

function mountArchive(t) {
  const source = join(scratch(t, { archive }), 'archive')
  return { source, path: mount(t, ['--cache-size', '1M', source]) }
}

async function readInChild(path) {
  return Buffer.concat(await start('cat', [path]).stdout.toArray())
}

t.test('32 parallel readers under a cache smaller than the data', async t => {
  const { path } = mountArchive(t)
  const found = await Promise.all(contents.map((_, id) => readInChild(entry(path, id))))
  t.same(
    found.map((data, id) => data.equals(contents[id])),
    Array(32).fill(true),
  )
})

t.test('readers killed in mid-read harm nobody else', async t => {
  const { path } = mountArchive(t)
  await Promise.all(
    times(8, async id => {
      const reader = start('cat', [entry(path, id * 4)])
      await once(reader.stdout, 'readable')
      reader.kill('SIGKILL')
      await once(reader, 'exit')
    }),
  )
  t.ok(readFileSync(entry(path, 4)).equals(contents[4]))
})

const changes = {
  cut: source => truncateSync(source, 5000),
  deleted: source => rmSync(source),
  replaced(source) {
    writeFileSync(`${source}.new`, Buffer.alloc(archive.length))
    renameSync(`${source}.new`, source)
  },
}
for (const [name, change] of Object.entries(changes)) {
  t.test(`a source ${name} under the mount gives EIO, and the daemon lives`, async t => {
    const { source, path } = mountArchive(t)
    t.ok(readFileSync(entry(path, 1)).equals(contents[1]))
    change(source)
    t.throws(() => readFileSync(entry(path, 9)), { code: 'EIO' })
    t.equal(readdirSync(join(path, 'type-21')).length, 32)
  })
}

t.test('a ten-minute clip streams within the cache size and 150 MB', async t => {
  const source = join(scratch(t), 'LONG.MM')
  writeLongClip(source)
  const log = `${source}.log`
  const env = { ...process.env, DEBUG: 'mount-retro:decode' }
  const path = mount(t, ['--cache-size', '16M', '--log-file', log, source], { env })
  const video = join(path, 'LONG.MM.avi')
  t.ok(statSync(video).size > 6000 * 320 * 200 * 3)
  output('ffprobe', [video])
  t.notMatch(
    readFileSync(log, 'utf8'),
    /to \d{3,}/,
    'a player opens it without decoding to the end',
  )
  output('cat', [video], { stdio: 'ignore' })
  const peak = megabytesOf(daemonOf(path), 'VmHWM')
  t.ok(peak < 16 + 150, `${peak} MB`)
})
