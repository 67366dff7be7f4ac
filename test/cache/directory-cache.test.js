import { setImmediate } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import t from 'tap'
import { times } from '../../dist/src/io/numbers.js'
import { writeZip } from '../../dist/src/writers/zip.js'
import { openTree } from '../helpers/tree.js'

setFlagsFromString('--expose-gc')
const collectGarbage = runInNewContext('gc')

const members = Object.fromEntries(times(2000, index => [index, Buffer.from(`member ${index}`)]))
const zip = writeZip({ GAME: members }, { deflated: false })
const shelf = Object.fromEntries(times(60, index => [`${index}.zip`, zip]))

t.test('an archive that was only entered leaves memory, and comes back the same', async t => {
  const { tree, names, text } = await openTree(shelf, { cacheSize: 0 })
  const first = new WeakRef((await tree.find('0.zip/GAME/7')).bytes)
  const { inode } = (await tree.find('0.zip/GAME/7')).identity
  for (const name of Object.keys(shelf).slice(1)) await names(name)
  await setImmediate()
  collectGarbage()
  t.equal(first.deref(), undefined)
  t.same(
    [(await tree.find('0.zip/GAME/7')).identity.inode, await text('0.zip/GAME/7')],
    [inode, 'member 7'],
  )
})

t.test('a reader that alternates between large folders rebuilds neither', async t => {
  const large = Object.fromEntries(times(30_000, index => [index, Buffer.alloc(0)]))
  const { tree } = await openTree({ a: large, b: large }, { cacheSize: 0 })
  const both = async () => [await tree.find('a/1'), await tree.find('b/1')]
  const [first, second] = await both()
  const again = await both()
  t.ok(again[0] === first && again[1] === second)
})
