/** Usage: npm run fuzz [-- MINUTES [SEED [PATTERN]]]. Each kind of fault is shrunk and saved for the tests. */
import { type ChildProcess, fork } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { crc32, gzipSync } from 'node:zlib'
import { allSeeds } from '../../src/demo/samples/index.js'
import { hex } from '../../src/io/numbers.js'
import { Random } from '../random.js'
import { mutate, shrink } from './mutate.js'
import type { Outcome } from './subject.js'

const MAX_SECONDS = 5
const MAX_MEGABYTES = 500
const FINDINGS = 'test/fuzz/findings'

let subject: ChildProcess | undefined

/** What went wrong with a mutant, if anything, without the numbers that vary within one kind. */
async function faultIn(name: string, bytes: Buffer): Promise<string | undefined> {
  subject ??= fork(new URL('subject.js', import.meta.url), { serialization: 'advanced' })
  const child = subject
  let timer: NodeJS.Timeout | undefined
  const fault = await new Promise<string | undefined>(resolve => {
    timer = setTimeout(() => resolve(`over ${MAX_SECONDS} s`), MAX_SECONDS * 1000)
    child.once('exit', () => resolve('a crash'))
    child.once('message', ({ bugs, megabytes }: Outcome) =>
      resolve(
        megabytes > MAX_MEGABYTES ? `over ${MAX_MEGABYTES} MB` : bugs[0]?.replace(/\d+/g, 'N'),
      ),
    )
    child.send({ name, bytes })
  })
  clearTimeout(timer)
  child.removeAllListeners()
  if (fault) {
    child.kill('SIGKILL')
    subject = undefined
  }
  return fault
}

const [minutes = 10, seed = Date.now() >>> 0] = process.argv.slice(2, 4).map(Number)
const pattern = new RegExp(process.argv[4] ?? '')
const samples = Object.entries(allSeeds()).filter(([name]) => pattern.test(name))
if (Number.isNaN(minutes + seed) || samples.length === 0) {
  console.error("Give the minutes, a seed, and a pattern for the samples' names, or fewer.")
  process.exit(2)
}
const random = new Random(seed)
const kinds = new Set<string>()
let tried = 0
console.log(`Fuzzing ${samples.length} samples for ${minutes} minutes with seed ${seed}`)
for (const end = Date.now() + minutes * 60_000; Date.now() < end; tried++) {
  const [name, { bytes }] = random.pick(samples)
  const mutant = mutate(bytes, random)
  const fault = await faultIn(name, mutant)
  if (!fault || kinds.has(`${name}: ${fault}`)) continue
  kinds.add(`${name}: ${fault}`)
  const smallest = await shrink(
    mutant,
    bytes,
    async attempt => (await faultIn(name, attempt)) === fault,
  )
  const path = `${FINDINGS}/${name}.${hex(crc32(smallest), 8)}.gz`
  mkdirSync(FINDINGS, { recursive: true })
  writeFileSync(path, gzipSync(smallest))
  console.log(`${name}: ${fault}: ${path}`)
}
subject?.kill()
console.log(`${tried} mutants, ${kinds.size} kinds of fault`)
process.exitCode = kinds.size > 0 ? 1 : 0
