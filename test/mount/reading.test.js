/** What each driver must get right between the tree and the kernel. */
import {
  closeSync,
  ftruncateSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  renameSync,
  statSync,
  writeSync,
} from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { agiDemo } from '../../dist/src/demo/samples/agi.js'
import { kingsBountyDemo } from '../../dist/src/demo/samples/kings-bounty.js'
import { times } from '../../dist/src/io/numbers.js'
import { writeZip } from '../../dist/src/writers/zip.js'
import { mount, output } from '../helpers/command.js'
import { scratch } from '../helpers/scratch.js'
import { openTree } from '../helpers/tree.js'

t.test('a game shows as the tree has it', async t => {
  const path = mount(t, [scratch(t, agiDemo())])
  const wanted = await (await openTree(agiDemo())).contents()
  const names = output('find', [path, '-type', 'f', '-printf', '%P\n']).trim().split('\n')
  t.same(names.sort(), Object.keys(wanted).sort())
  t.same(
    names.filter(name => !readFileSync(join(path, name)).equals(wanted[name])),
    [],
  )
})

t.test('a listing that takes many requests has every name once', async t => {
  const names = times(3000, index => `${index}-${'x'.repeat(index % 97)}`).sort()
  const files = Object.fromEntries(names.map(name => [name, Buffer.alloc(0)]))
  const path = mount(t, [scratch(t, { 'a.zip': writeZip(files) })])
  for (const time of ['first', 'again']) {
    t.same(readdirSync(join(path, 'a.zip')).sort(), names, time)
  }
})

t.test('offsets past 4 GiB', async t => {
  const games = scratch(t)
  const sparse = openSync(join(games, 'large'), 'w')
  writeSync(sparse, 'near', 5)
  writeSync(sparse, 'far!', 2 ** 32 + 5)
  ftruncateSync(sparse, 2 ** 32 + 100)
  closeSync(sparse)
  const path = join(mount(t, [games]), 'large')
  const descriptor = openSync(path)
  const bytes = Buffer.alloc(4)
  readSync(descriptor, bytes, 0, 4, 2 ** 32 + 5)
  closeSync(descriptor)
  t.same([statSync(path).size, String(bytes)], [2 ** 32 + 100, 'far!'])
})

t.test('the kernel remembers nothing of a listing that met trouble', async t => {
  const { Tune, isle } = kingsBountyDemo()
  // Mounting looks into a lone folder, but not into one of several.
  const top = scratch(t, { games: { Tune, isle, 'a.zip': writeZip({ Tune }) }, other: { isle } })
  const games = join(top, 'games')
  const path = join(mount(t, [top]), 'games')
  t.throws(() => statSync(join(path, 'absent')), { code: 'ENOENT' })
  const away = scratch(t)
  for (const name of ['Tune', 'a.zip']) renameSync(join(games, name), join(away, name))
  t.same(
    readdirSync(path).sort(),
    ['Tune', 'a.zip', 'isle', 'isle.png'],
    'the other files are served',
  )
  for (const name of ['Tune', 'Tune.wav', 'a.zip']) {
    t.throws(() => statSync(join(path, name)), { code: 'EIO' })
  }
  const picture = readFileSync(join(path, 'isle.png'))

  for (const name of ['Tune', 'a.zip']) renameSync(join(away, name), join(games, name))
  t.same(readdirSync(path).sort(), ['Tune', 'Tune.wav', 'a.zip', 'isle', 'isle.png'])
  t.same(readFileSync(join(path, 'Tune.wav')), readFileSync(join(path, 'a.zip/Tune.wav')))
  output('dd', [`if=${join(path, 'isle.png')}`, 'iflag=nocache', 'count=0'])
  t.same(readFileSync(join(path, 'isle.png')), picture)
})
