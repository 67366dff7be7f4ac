/**
 * Fails the nth file call, once or for a while, as SQLite's tests do. Each read must give the right
 * bytes or an error that is not damage, and afterwards the tree must equal one that met no trouble.
 * FAILURE_SAMPLES is how many n to try for each format's sample; `Infinity` tries every one.
 * The demo as a whole is slow to read, and gets a sixth as many.
 */
import { crc32 } from 'node:zlib'
import t from 'tap'
import { Random } from '../../dist/scripts/random.js'
import { demoFiles } from '../../dist/src/demo/index.js'
import { blbDemo } from '../../dist/src/demo/samples/blb.js'
import { samples } from '../../dist/src/demo/samples/index.js'
import { openTree } from '../../dist/src/gallery/open.js'
import { times } from '../../dist/src/io/numbers.js'
import { readRange } from '../../dist/src/io/source.js'
import { writeAdf } from '../../dist/src/writers/adf.js'
import { writeFat } from '../../dist/src/writers/fat.js'
import { isoOf } from '../helpers/containers.js'
import { calls, whileFailing } from '../helpers/failing-calls.js'
import { scratch } from '../helpers/scratch.js'

const SAMPLES = Number(process.env.FAILURE_SAMPLES ?? (process.env.MOUNT_RETRO_SLOW ? 40 : 3))
/** A single failure is often cured by opening the file again, so most runs have more in a row. */
const LENGTHS = [1, 2, 2, 3, 25, Infinity]
const CODES = ['EIO', 'EMFILE', 'ENOMEM', 'ESTALE', 'ENOTCONN']

/** Lists and reads all that can be, as lines by path. Errors go to `errors`. */
async function survey(directory, errors, found = new Map(), parent = '') {
  const listing = await directory.list().catch(error => ({ nodes: [], failure: error }))
  if (listing.failure) errors.push(listing.failure)
  for (const node of listing.nodes) {
    const path = `${parent}/${node.identity.name}`
    try {
      const content =
        node.type === 'file' ? `${node.size} ${crc32(await readRange(node, 0, node.size))}` : ''
      found.set(path, `${node.type} ${node.identity.inode} ${content}`)
    } catch (error) {
      errors.push(error)
    }
    if (node.type === 'directory') await survey(node, errors, found, path)
  }
  return found
}

/** What is wrong with one run, in which `shouldFail` picks the calls that fail. */
async function complaintsOf(source, options, clean, shouldFail) {
  const errors = []
  const blamed = []
  const onProblem = problem =>
    problem.severity !== 'error' && blamed.push(`blamed: ${problem.cause}`)
  const open = () => openTree(source, { ...options, onProblem })
  let tree
  const during = await whileFailing(shouldFail, async () => {
    tree = await open().catch(error => void errors.push(error))
    return tree ? survey(tree.root, errors) : new Map()
  })
  tree ??= await open()
  const lasting = []
  const after = await survey(await tree.currentRoot(), lasting)
  tree.close()
  return [
    ...blamed,
    ...errors
      .filter(
        error => error.name !== 'RetroError' || error.isDamage || /internal/.test(error.message),
      )
      .map(error => `wrong error: ${error}`),
    ...[...during]
      .filter(([path, line]) => clean.get(path) !== line)
      .map(([path]) => `wrong: ${path}`),
    ...(errors.length === 0 && during.size < clean.size ? ['lost in silence'] : []),
    ...lasting.map(error => `remembered: ${error}`),
    ...[...new Set([...clean.keys(), ...after.keys()])]
      .filter(path => after.get(path) !== clean.get(path))
      .map(path => `differs afterwards: ${path}`),
  ]
}

async function tryFailures(t, source, options, samples) {
  const { clean, count } = await whileFailing(
    () => undefined,
    async () => {
      const tree = await openTree(source, options)
      const found = await survey(tree.root, [])
      tree.close()
      return { clean: found, count: calls.count }
    },
  )
  const random = new Random(count)
  // Half of the samples fall on the first calls, which recognise files and read indexes.
  const starts =
    samples >= count
      ? times(count, n => n)
      : times(samples, index => random.below(index % 2 ? count : Math.min(count, 80)))
  const complaints = []
  for (const start of starts) {
    const length = random.pick(LENGTHS)
    const code = random.pick(CODES)
    const found = await complaintsOf(
      source,
      options,
      clean,
      n => n >= start && n < start + length && code,
    )
    complaints.push(...found.slice(0, 2).map(each => `${code} at ${start} for ${length}: ${each}`))
  }
  t.ok(clean.size > 1, `${starts.length} of ${count} calls, over ${clean.size} names`)
  t.same(complaints, [])
}

for (const { format, files } of samples) {
  t.test(format, t => tryFailures(t, scratch(t, files()), { cacheSize: 0 }, SAMPLES))
}

t.test('folders inside disk images, at every call', t => {
  const deep = { A: { B: { C: Buffer.from('deep') } } }
  const images = { iso: isoOf(scratch(t, deep)), fat: writeFat(deep), adf: writeAdf(deep) }
  return tryFailures(t, scratch(t, images), { cacheSize: 0 }, Infinity)
})

t.test('a watched folder with the gallery', t => {
  const folder = scratch(t, { games: samples.find(sample => sample.format === 'fat').files() })
  return tryFailures(
    t,
    folder,
    { cacheSize: 0, gallery: true, watch: 'everything', clock: () => 0 },
    SAMPLES,
  )
})

t.test('an archive as the source', t =>
  tryFailures(t, `${scratch(t, { 'a.blb': blbDemo() })}/a.blb`, { cacheSize: 0 }, SAMPLES),
)

t.test('the whole demo', t =>
  tryFailures(t, scratch(t, demoFiles()), { cacheSize: 0 }, Math.ceil(SAMPLES / 6)),
)
