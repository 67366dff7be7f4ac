import fc from 'fast-check'
import t from 'tap'
import { bigEndian, littleEndian } from '../../dist/src/io/reader.js'
import { concat, fromBytes, readAll, slice } from '../../dist/src/io/source.js'
import { holds, ranges, rangesMatch } from '../helpers/properties.js'
import { bytes } from '../helpers/tree.js'

await holds(
  t,
  'any range of joined parts is that slice of the whole',
  [fc.array(fc.uint8Array(), { minLength: 1 }), ranges],
  (parts, shares) =>
    rangesMatch(concat(parts.map(part => Buffer.from(part))), Buffer.concat(parts), shares),
)

t.test('a slice past the end', async t => {
  await t.rejects(readAll(slice(fromBytes(Buffer.alloc(10)), 8, 4)), {
    code: 'EIO',
    message: /bytes 8 to 12 are needed, of 10/,
  })
  t.equal(
    (await readAll(slice(fromBytes(Buffer.alloc(10)), 99, 0))).length,
    0,
    'is harmless if it is empty',
  )
})

t.test('the reader', async t => {
  t.equal(littleEndian(bytes('01 02 03 84')).u32(), 0x84030201)
  t.equal(bigEndian(bytes('ff fe')).s16(), -2)
  t.throws(() => bigEndian(bytes('01 02 03'), 2).u16(), /bytes 2 to 4 are needed, of 3/)
  t.throws(() => bigEndian(bytes('41 42')).terminated(), { code: 'EIO' })
  const reader = bigEndian(bytes('01'))
  t.throws(
    () => reader.list(4e9, () => reader.u8()),
    { code: 'EIO' },
    'a false count fails at once',
  )
})
