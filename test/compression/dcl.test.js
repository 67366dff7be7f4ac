import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import t from 'tap'
import { explode, explodeStart, packedSizeOfStart } from '../../dist/src/compression/dcl.js'
import { implode } from '../../dist/src/writers/compressors.js'
import { output } from '../helpers/command.js'
import { holds, packable } from '../helpers/properties.js'
import { corpus, needsCorpus, scratch } from '../helpers/scratch.js'
import { bytes } from '../helpers/tree.js'

const modes = fc.record({ codedLiterals: fc.boolean(), windowBits: fc.constantFrom(4, 5, 6) })

t.equal(String(explode(bytes('00 04 82 24 25 8f 80 7f'), 13)), 'AIAIAIAIAIAIA', 'the known vector')
t.equal(String(explode(bytes('01 04 3e e0 1f'), 1)), ' ', 'a coded literal, worked out by hand')

await holds(
  t,
  'round trips, whatever size is expected',
  [packable, modes, fc.nat(5000)],
  (data, mode, expected) => explode(implode(data, mode), expected).equals(data),
  200,
)

await holds(
  t,
  'the start needs only the start',
  [packable, modes, fc.nat(2000)],
  (data, mode, length) =>
    explodeStart(implode(data, mode).subarray(0, packedSizeOfStart(length)), length).equals(
      data.subarray(0, length),
    ),
)

t.test('dynamite, which knows only raw literals, agrees in all window sizes', async t => {
  const data = Buffer.concat([
    readFileSync(import.meta.filename),
    Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)),
    Buffer.alloc(2000),
  ])
  for (const windowBits of [4, 5, 6]) {
    const folder = scratch(t, { packed: implode(data, { windowBits }) })
    output('dynamite', ['packed', 'plain'], { cwd: folder })
    t.ok(readFileSync(join(folder, 'plain')).equals(data))
  }
})

t.test('bad streams', async t => {
  const packed = implode(Buffer.from('abcabcabc and more'))
  for (let length = 2; length < packed.length; length++) {
    t.throws(() => explode(packed.subarray(0, length), 18), /cut short/)
  }
  t.throws(() => explode(bytes('02 04 00'), 1), /literal mode 2/)
  t.throws(() => explode(bytes('00 07 00'), 1), /window size 7/)
  t.throws(() => explode(bytes('00 04 ff ff ff ff'), 9), /copies from before its start/)
})

t.test('streams made by other tools', needsCorpus, async t => {
  const folder = join(corpus, 'dcl')
  const streams = readdirSync(folder, { recursive: true }).filter(name =>
    /\.(imploded(\.ascii)?|pk)$/.test(name),
  )
  t.ok(streams.length >= 10)
  for (const name of streams) {
    const unpack = () => explode(readFileSync(join(folder, name)), 0)
    const plain = name
      .replace(/\.pk$/, '.txt')
      .replace(/(\.\w+)\.imploded$/, '$1')
      .replace(/\.imploded.*/, '.decomp')
    if (name.includes('no-explicit-end')) t.throws(unpack, { code: 'EIO' })
    else t.ok(unpack().equals(readFileSync(join(folder, plain))), name)
  }
})
