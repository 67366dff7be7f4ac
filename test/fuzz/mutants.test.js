import { readdirSync, readFileSync } from 'node:fs'
import { gunzipSync } from 'node:zlib'
import t from 'tap'
import { exercise } from '../../dist/scripts/fuzz/exercise.js'
import { mutate } from '../../dist/scripts/fuzz/mutate.js'
import { Random } from '../../dist/scripts/random.js'
import { allSeeds } from '../../dist/src/demo/samples/index.js'
import { openTree } from '../helpers/tree.js'

const samples = allSeeds()
const findings = new URL('findings/', import.meta.url)

for (const name of readdirSync(findings)) {
  const mutant = gunzipSync(readFileSync(new URL(name, findings)))
  t.same(await exercise(samples[name.split('.')[0]].wrap(mutant)), [], `the saved input ${name}`)
}

for (const [name, { bytes, wrap }] of Object.entries(samples)) {
  const source = await openTree(wrap(bytes))
  await source.contents()
  t.same(source.faults(), [], `${name} is sound to begin with`)
  const random = new Random(1)
  const bugs = []
  for (let round = 0; round < 15; round++) {
    bugs.push(...(await exercise(wrap(mutate(bytes, random)))))
  }
  t.same(bugs, [], `mutants of ${name} end in a result or our own error`)
}
