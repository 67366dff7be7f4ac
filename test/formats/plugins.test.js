/** The public contract, through the library and the command. */
import { chmodSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { times } from '../../dist/src/io/numbers.js'
import { concat, slice } from '../../dist/src/plugin/index.js'
import { ROUND_MS } from '../../dist/src/watch/watcher.js'
import { writeZip } from '../../dist/src/writers/zip.js'
import { mount, mountRetro } from '../helpers/command.js'
import { whileFailing } from '../helpers/failing-calls.js'
import { asFrames, ffmpeg, readWav } from '../helpers/readers.js'
import { scratch } from '../helpers/scratch.js'
import { openTree } from '../helpers/tree.js'

const text = Buffer.from('text')
const magic = Buffer.from('TOY!')
const toy = (open, more) => ({
  apiVersion: 1,
  name: 'toy',
  title: 'a toy',
  probe: (_, head) => ({ score: head.subarray(0, 4).equals(magic) ? 100 : 0 }),
  open,
  ...more,
})
const withToy = (open, more) =>
  openTree({ a: magic, 'b.zip': writeZip({ text }) }, { formats: [toy(open, more)] })
const raster = { pixels: Uint8Array.of(0, 1), palette: Uint8Array.of(1, 2, 3, 4, 5, 6) }
const image = { width: 2, height: 1, draw: () => raster }

t.test('entries are lazy, cached and nested', async t => {
  let unpacked = 0
  const zip = writeZip({ text })
  const source = await withToy((file, host) => [
    {
      name: 'lazy',
      date: new Date(86_400_000),
      bytes: host.unpacked(4, () => {
        unpacked++
        return text
      }),
    },
    { name: '../up', children: [{ name: 'zip', bytes: zip }] },
    { name: 'packed', bytes: host.unpacked(zip.length, () => zip), recognise: true },
    { name: 'parts', bytes: concat([slice(file, 3, 1), slice(file, 0, 0), slice(file, 0, 3)]) },
  ])
  t.same([await source.names('a'), unpacked], [['.._up', 'lazy', 'packed', 'parts'], 0])
  t.same([await source.text('a/lazy'), await source.text('a/lazy'), unpacked], ['text', 'text', 1])
  t.equal((await source.tree.find('a/lazy')).identity.attributes.mtimeMs, 86_400_000)
  t.equal(await source.text('a/.._up/zip/text'), 'text')
  t.equal(await source.text('a/packed/text'), 'text')
  t.equal(await source.text('a/parts'), '!TOY')
})

t.test('the four kinds of sibling', async t => {
  const clear = {
    ...image,
    transparent: true,
    draw: () => ({ ...raster, alpha: Uint8Array.of(0) }),
  }
  const source = await withToy((file, host) => [
    { suffix: '.png', image: clear },
    { suffix: '.gif', animation: times(2, () => ({ image, seconds: 0.1 })) },
    { suffix: '.wav', sound: { rate: 8000, bits: 8, samples: file } },
    { suffix: '.txt', text: () => host.text(Uint8Array.of(0x82)) },
  ])
  t.same([0, 1].map((await source.png('a.png')).colour), [
    [1, 2, 3, 0],
    [4, 5, 6, 255],
  ])
  const frames = ffmpeg(['-f', 'gif', '-i', '-', ...asFrames('rgb24')], {
    input: await source.read('a.gif'),
  })
  t.equal(frames.toString('hex'), '010203040506'.repeat(2))
  t.same([...readWav(await source.read('a.wav')).samples], [...magic])
  t.equal(await source.text('a.txt'), 'é')
})

t.test('a mistake costs only its file, names the plug-in, and is no damage', async t => {
  const fail = () => {
    throw new TypeError('oops')
  }
  const good = { name: 'good', bytes: text }
  const loop = { name: 'loop' }
  loop.children = [loop]
  const entry = more => (_, host) => [good, { name: 'bad', bytes: text, ...more(host) }]
  const sibling = more => entry(() => ({ siblings: () => [{ suffix: '.x', ...more }] }))
  const opens = {
    'open throws': fail,
    'open gives no list': () => 7,
    'no entry': () => [good, null],
    'no name': () => [good, { bytes: text }],
    'no bytes': entry(() => ({ bytes: 'text' })),
    'a negative size': entry(() => ({ bytes: { size: -1, read: fail } })),
    'a short read': entry(() => ({ bytes: { size: 9, read: async () => text } })),
    'a long unpacking': entry(host => ({ bytes: host.unpacked(2, () => text) })),
    'siblings throw': entry(() => ({ siblings: fail })),
    'a late neighbour': entry(host => ({ siblings: () => host.neighbour('x') })),
    'no kind': sibling({}),
    'a wrong suffix': sibling({ suffix: '/../x', image }),
    'a wrong width': sibling({ image: { ...image, width: 1.5 } }),
    'too few pixels': sibling({ image: { ...image, width: 3 } }),
    'no palette': sibling({ image: { ...image, draw: () => ({ pixels: raster.pixels }) } }),
    'a wrong rate': sibling({ sound: { rate: 0, bits: 8, samples: text } }),
    'no text': sibling({ text: () => 7 }),
  }
  const sources = { 'probe throws': await withToy(fail, { probe: fail }) }
  for (const [name, open] of Object.entries(opens)) sources[name] = await withToy(open)
  for (const [name, source] of Object.entries(sources)) {
    for (const { path } of await source.nodes()) await source.read(path).catch(() => {})
    const isKept = /^(open|probe)/.test(name) || (await source.text('a/good')) === 'text'
    const problems = new Set(
      source.problems.map(each => `${each.severity} ${each.cause.split(':')[0]}`),
    )
    t.same(
      [isKept, await source.text('b.zip/text'), [...problems]],
      [true, 'text', ['error the plug-in toy']],
      name,
    )
  }
  const endless = await withToy(() => [good, loop])
  await endless.nodes()
  t.match(endless.faults(), [/the plug-in toy: 65 folders/])
})

t.test('damage is told by a property, and trouble with the machine is not remembered', async t => {
  const foreign = await withToy(() =>
    Promise.reject(Object.assign(new Error('bad'), { isDamage: true })),
  )
  await foreign.names()
  t.same(foreign.faults(), ['a: the plug-in toy: bad'])

  const careless = toy(async file => [
    { name: String(await file.read(4, 4).catch(() => 'lost')), bytes: text },
  ])
  let isOpening = false
  const format = {
    ...careless,
    open(...parts) {
      isOpening = true
      return careless.open(...parts)
    },
  }
  const file = Buffer.concat([magic, text, Buffer.alloc(2 ** 20)])
  const source = await openTree(scratch(t, { file }), { formats: [format] })
  await t.rejects(
    whileFailing(
      () => isOpening && 'EIO',
      () => source.names('file'),
    ),
    { code: 'EIO', isDamage: false },
  )
  t.same([await source.names('file'), source.faults()], [['text'], []])
})

t.test('a neighbour is watched, and its permissions count', async t => {
  const folder = scratch(t, { a: magic, NAME: Buffer.from('one') })
  chmodSync(join(folder, 'NAME'), 0o600)
  const format = toy(async (_, host) => [
    { name: String(await (await host.neighbour('name')).read(0, 3)), bytes: text },
  ])
  let now = 0
  const source = await openTree(folder, {
    formats: [format],
    watch: 'everything',
    clock: () => now,
  })
  t.equal((await source.tree.find('a/one')).identity.attributes.mode, 0o400)
  writeFileSync(join(folder, 'NAME'), 'two more')
  now += ROUND_MS
  t.same(await source.names('a'), ['two'])
})

const TOY = `import { slice } from 'mount-retro/plugin'
console.log('loading')
export default [{
  apiVersion: 1, name: 'toy', title: 'a toy',
  probe: (file, head) => ({ score: head[0] === 84 ? 100 : 0, reason: 'no T' }),
  open: file => [{ name: 'inside', bytes: slice(file, 1, 2) }],
}]`

t.test('the command', async t => {
  const games = Object.fromEntries(times(4, index => [`${index}.zip`, writeZip({ a: magic })]))
  const cwd = scratch(t, { 'toy.mjs': Buffer.from(TOY), games, a: magic, text })
  const withPlugin = words => mountRetro(['--plugin', 'toy.mjs', ...words.split(' ')], { cwd })
  t.match(JSON.parse(withPlugin('--list --json --format toy a').stdout), [{ path: 'inside' }])
  t.match(withPlugin('--list --format toy text'), { status: 4, stderr: /no T/ })
  t.notMatch(withPlugin('--list --plain toy games').stdout, 'inside')
  t.match(withPlugin('--check games'), { status: 0, stdout: /3.zip\/a: a toy of 1 entry: sound/ })
  withPlugin('--extract out games')
  t.equal(readFileSync(join(cwd, 'out/3.zip/a/inside'), 'utf8'), 'OY', 'on threads')
  const path = mount(t, ['-o', 'plugin=toy.mjs', 'a'], { cwd })
  t.equal(statSync(join(path, 'inside')).size, 2)
})

t.test('what cannot be used is exit 2', async t => {
  const plugins = {
    'absent.mjs': [undefined, /absent.mjs: no such file/],
    absent: [undefined, /no such package/],
    'syntax.mjs': ['export default {', /syntax.mjs: Unexpected end/],
    'throws.mjs': ['throw new Error("oops")', /throws.mjs: oops/],
    'empty.mjs': ['', /no default export/],
    'newer.mjs': [TOY.replace('apiVersion: 1', 'apiVersion: 2'), /wants apiVersion 2/],
    'taken.mjs': [TOY.replace("'toy'", "'zip'"), /zip: that name is in use/],
  }
  const cwd = scratch(t)
  for (const [name, [code, stderr]] of Object.entries(plugins)) {
    if (code !== undefined) writeFileSync(join(cwd, name), code)
    t.match(
      mountRetro(['--plugin', name, '--check', '--demo'], { cwd }),
      { status: 2, stderr },
      name,
    )
  }
})

t.test('a package is found from the current folder, but never in SOURCE', async t => {
  const manifest = { type: 'module', exports: { import: './main.js' } }
  const toy = { 'package.json': Buffer.from(JSON.stringify(manifest)), 'main.js': Buffer.from(TOY) }
  const cwd = scratch(t, { node_modules: { toy }, a: magic })
  t.match(mountRetro(['--plugin', 'toy', '--list', 'a'], { cwd }), { status: 0, stdout: /inside/ })
  t.match(mountRetro(['--plugin', 'toy', '--list', '.'], { cwd }), {
    status: 2,
    stderr: /^mount-retro: cannot load the plug-in toy: that package lies in SOURCE/,
  })
})
