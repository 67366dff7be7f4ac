/** What every format must do. Its sample comes from the demo. */
import { closeSync, fstatSync, openSync, readdirSync, readSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { FORMAT_NAMES } from '../../dist/mount/cli/format-names.js'
import { exercise } from '../../dist/scripts/fuzz/exercise.js'
import { Random } from '../../dist/scripts/random.js'
import { samples } from '../../dist/src/demo/samples/index.js'
import { neighboursAmong } from '../../dist/src/detect/neighbours.js'
import { formats } from '../../dist/src/formats/index.js'
import { unlessDamaged } from '../../dist/src/io/errors.js'
import { times } from '../../dist/src/io/numbers.js'
import { fromBytes, readStart } from '../../dist/src/io/source.js'
import { mountRetro } from '../helpers/command.js'
import { holds, ranges, rangesMatch } from '../helpers/properties.js'
import { openTree } from '../helpers/tree.js'

const SAMPLES = Object.fromEntries(samples.map(({ format, files }) => [format, files()]))

async function claims(format, name, bytes) {
  const candidate = {
    file: { type: 'file', name, bytes },
    head: await readStart(bytes, 2048),
    forced: false,
  }
  for (const type of format.files) {
    const verdict = await unlessDamaged(() =>
      type.probe(candidate, { neighbours: async () => neighboursAmong([]) }),
    )
    if (verdict?.score > 0) return true
    if (verdict && !verdict.reason) throw new Error(`${format.name} rejects without a reason`)
  }
  return false
}

t.match(
  mountRetro(['--format', 'none', 'a']).stderr,
  FORMAT_NAMES.join(', '),
  'the command knows every format',
)
t.same(Object.keys(SAMPLES), FORMAT_NAMES, 'every format has a sample')

for (const format of formats) {
  t.test(format.name, async t => {
    const files = SAMPLES[format.name]
    const source = await openTree(files)
    const contents = await source.contents()
    t.ok(
      Object.keys(contents).some(path => !(path in files)),
      'recognises its sample',
    )
    t.same(source.problems, [], 'and finds no fault in it')

    await holds(
      t,
      'any range, read first, equals that slice of the whole',
      [ranges],
      async shares => {
        const { tree } = await openTree(files, { cacheSize: 0 })
        for (const [path, whole] of Object.entries(contents).reverse()) {
          if (!(await rangesMatch(await tree.findFile(path), whole, shares))) return false
        }
        return true
      },
      4,
    )

    const random = new Random(7)
    const names = [
      'a',
      'A.ANI',
      'A.MSG',
      'A.OBJ',
      'A.PRC',
      'A.REL',
      'A.PI1',
      'A.SET',
      'A.DAT',
      'A.SPL',
    ]
    const strangers = [
      ...times(300, index => [random.pick(names), random.bytes((index ** 2) >> 1)]),
      ...names.flatMap(name => [
        [name, Buffer.alloc(4096)],
        [name, Buffer.from('Some plain text.\n'.repeat(200))],
      ]),
      ...Object.entries(SAMPLES).flatMap(([name, others]) =>
        // A cue sheet's sample has the disc beside it.
        name === format.name ? [] : Object.entries(others).filter(([file]) => file !== 'mixed.bin'),
      ),
    ]
    const claimed = []
    for (const [name, data] of strangers) {
      if (await claims(format, name, fromBytes(data))) {
        claimed.push(`${name} of ${data.length} bytes`)
      }
    }
    t.same(claimed, [], "claims no noise, no text and no other format's sample")

    const bugs = []
    for (const [name, data] of Object.entries(files)) {
      for (const share of [0, 0.01, 0.3, 0.99]) {
        bugs.push(...(await exercise({ ...files, [name]: data.subarray(0, data.length * share) })))
      }
    }
    t.same(bugs, [], 'meets cut files with our own errors')
  })
}

t.test("no game format claims any of the system's files", async t => {
  const games = formats.filter(format => !format.container)
  const claimed = []
  let tried = 0
  const all = ['/usr/share', '/usr/bin'].flatMap(filesUnder)
  const step = Math.ceil(all.length / 5000)
  for (const entry of all.filter((_, index) => index % step === 0)) {
    let descriptor
    try {
      descriptor = openSync(entry.path)
    } catch {
      continue
    }
    const bytes = {
      size: fstatSync(descriptor).size,
      readInto: (target, offset) => void readSync(descriptor, target, 0, target.length, offset),
    }
    for (const format of games) {
      if (await claims(format, entry.name, bytes)) claimed.push(`${format.name}: ${entry.path}`)
    }
    closeSync(descriptor)
    tried++
  }
  t.ok(tried > 500, `${tried} files were tried`)
  t.same(claimed, [])
})

function filesUnder(folder) {
  try {
    return readdirSync(folder, { withFileTypes: true }).flatMap(entry => {
      const path = join(folder, entry.name)
      if (entry.isDirectory()) return filesUnder(path)
      return entry.isFile() ? { path, name: entry.name } : []
    })
  } catch {
    return []
  }
}
