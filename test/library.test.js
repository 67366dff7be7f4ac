import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import * as library from 'mount-retro'
import t from 'tap'
import { blbDemo } from '../dist/src/demo/samples/blb.js'
import { output, ROOT } from './helpers/command.js'
import { scratch } from './helpers/scratch.js'

const cwd = scratch(t, { 'game.blb': blbDemo(), junk: Buffer.from('junk') })
const TEXT = 'text/00007E87.txt'

t.same(Object.keys(library), ['RetroError', 'open'], 'the exported surface')

t.test('list, stat, read and stream', async t => {
  const source = await library.open(join(cwd, 'game.blb'))
  const whole = await source.read(TEXT)
  t.same(await source.stat(`/${TEXT}`), {
    path: TEXT,
    size: whole.length,
    kind: 'decoded',
    madeFrom: 'text/00007E87.bin',
  })
  t.same(
    (await source.list('./text/')).map(stat => stat.path),
    ['text/00007E87.bin', TEXT],
  )
  t.same(await source.read(TEXT, { offset: 2, length: 4 }), Buffer.from('Dear'))
  t.equal((await source.read(TEXT, { offset: 1e6 })).length, 0)
  t.same(Buffer.concat(await source.stream(TEXT, { offset: 2 }).toArray()), whole.subarray(2))
  whole.fill(0)
  t.match(String(await source.read(TEXT)), 'Dear', "the caller's buffer is its own")

  await t.rejects(source.stat('absent'), { code: 'ENOENT' })
  await t.rejects(source.stream('absent').toArray(), { code: 'ENOENT' })
  await t.rejects(source.read('text'), { code: 'EISDIR' })
  await t.rejects(source.list(TEXT), { code: 'ENOTDIR' })
  await t.rejects(source.read(TEXT, { offset: -1 }), { code: 'EINVAL' })
  await source.close()
  await t.rejects(source.read(TEXT), { code: 'EINVAL' })
  await t.rejects(library.open(join(cwd, 'junk')), { code: 'EFORMAT' })
  await t.rejects(library.open(join(cwd, 'absent')), library.RetroError)
})

t.test('the documented example runs, and loads no FUSE', async t => {
  const [, example] = /```js\n([^]*?)```/.exec(readFileSync(join(ROOT, 'docs/library.md'), 'utf8'))
  const input = `${example.replace("'mount-retro'", JSON.stringify(import.meta.resolve('mount-retro')))}
    console.log(process.report.getReport().sharedObjects.filter(path => /fuse/.test(path)))`
  t.match(
    output(process.execPath, ['--input-type=module'], { cwd, input }),
    /^bitmaps\/00000CE7.png \d+\n[^]*third wave[^]*\n\[\]\n$/,
  )
  t.match(readFileSync(join(cwd, 'tune.wav'), 'latin1'), /^RIFF/)
})
