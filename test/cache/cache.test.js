import t from 'tap'
import { Random } from '../../dist/scripts/random.js'
import { damaged } from '../../dist/src/io/errors.js'
import { times } from '../../dist/src/io/numbers.js'
import { readAll, readRange } from '../../dist/src/io/source.js'
import { newStore } from '../helpers/tree.js'

const MIB = 2 ** 20

function counted(cache, size) {
  const entry = { makes: 0, data: new Random(size).bytes(size) }
  entry.source = cache.bytes(size, async () => {
    entry.makes++
    return entry.data
  })
  return entry
}

async function readInTurns(entries) {
  for (let at = 0; at < entries[0].data.length - 65_536; at += 65_536) {
    for (const { source, data } of entries) {
      if (!(await readRange(source, at, 65_536)).equals(data.subarray(at, at + 65_536))) {
        return false
      }
    }
  }
  return true
}

t.test('concurrent readers share one decode', async t => {
  const entry = counted(newStore(MIB), 1000)
  await Promise.all(times(32, offset => readRange(entry.source, offset, 10)))
  t.equal(entry.makes, 1)
})

t.test('the least recently used goes first', async t => {
  const cache = newStore(4 * MIB)
  const [a, b, c, d] = times(4, () => counted(cache, MIB))
  for (const { source } of [a, b, c, a, d, a, b]) await readAll(source)
  t.same([a.makes, b.makes], [1, 2])
})

t.test('entries larger than the cache are made once, however their readers take turns', async t => {
  const cache = newStore(MIB)
  t.teardown(() => cache.clear())
  const entries = times(3, index => counted(cache, 3 * MIB + index))
  t.ok(await readInTurns(entries))
  t.same(
    entries.map(entry => entry.makes),
    [1, 1, 1],
  )
})

t.test('entries that push each other out are made twice at most', async t => {
  const cache = newStore(3 * MIB)
  t.teardown(() => cache.clear())
  const entries = times(8, index => counted(cache, MIB + index))
  t.ok(await readInTurns(entries))
  t.equal(Math.max(...entries.map(entry => entry.makes)), 2)
})

t.test('a result that is shorter than its size is padded with zeros', async t => {
  // The first stays in memory, and the second is spilled.
  for (const length of [2, 2 * MIB]) {
    const store = newStore(MIB)
    const source = store.bytes(length + 2, async () => Buffer.alloc(length, 7))
    for (const time of ['made', 'kept']) {
      const target = Buffer.alloc(4, 0xff)
      await source.readInto(target, length - 2)
      t.same([...target], [7, 7, 0, 0], `${length} bytes, ${time}`)
    }
    store.clear()
  }
})

t.test('a cache that has shrunk keeps less', async t => {
  const store = newStore(8 * MIB)
  store.cache.shrinkBy(4 * MIB)
  const entries = times(4, () => counted(store, MIB))
  for (const { source } of [...entries, entries[0]]) await readAll(source)
  t.equal(entries[0].makes, 2)
})

t.test('damage is remembered, and other failures are tried again', async t => {
  for (const [error, wanted] of [
    [damaged('broken'), 1],
    [new Error('passing'), 2],
  ]) {
    let makes = 0
    const source = newStore(MIB).bytes(1, async () => {
      makes++
      throw error
    })
    await t.rejects(readAll(source), error)
    await t.rejects(readAll(source), error)
    t.equal(makes, wanted)
  }
})

t.test('a scratch value that was evicted is made again, whatever its size', async t => {
  for (const size of [100, 16 * MIB]) {
    let made = 0
    const value = newStore(64 * MIB).scratch(size, async () => ({ number: ++made }))
    t.same([await value.get(), await value.get()], [{ number: 1 }, { number: 1 }])
    value.evict()
    t.same(await value.get(), { number: 2 })
  }
})
