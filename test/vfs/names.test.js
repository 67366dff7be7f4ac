import fc from 'fast-check'
import t from 'tap'
import { Inodes } from '../../dist/src/vfs/inodes.js'
import { Names, safeName } from '../../dist/src/vfs/names.js'
import { holds } from '../helpers/properties.js'

t.same(['', '.', '..', 'a/b\0c\n', 'café'].map(safeName), ['_', '_', '__', 'a_b_c_', 'café'])
t.same(new Names().claim(['a.bin', 'a.bin', 'a~1.bin', 'b', 'b', 'b']), [
  'a.bin',
  'a~2.bin',
  'a~1.bin',
  'b',
  'b~1',
  'b~2',
])
t.same(new Names().claim(Array(2).fill(`${'é'.repeat(200)}.png`)), [
  `${'é'.repeat(125)}.png`,
  `${'é'.repeat(124)}~1.png`,
])

const wish = fc.oneof(
  fc.string({ unit: 'binary', maxLength: 300, size: 'max' }),
  fc.constantFrom('a', 'a~1', '..'),
)
await holds(t, 'every wish gets a safe name of its own', [fc.array(wish)], wishes => {
  const names = new Names().claim(wishes.map(safeName))
  return (
    new Set(names).size === wishes.length &&
    names.every(name => Buffer.byteLength(name) <= 255 && !/^\.{0,2}$|[/\p{Cc}]/u.test(name))
  )
})

t.test('runs of inode numbers that would overlap are moved apart', async t => {
  const inodes = new Inodes()
  // Two keys of one CRC, which therefore want the same place.
  const first = inodes.reserve('plumless', 40)
  const second = inodes.reserve('buckeroo', 40)
  t.ok(Math.abs(first - second) >= 40)
  t.equal(new Inodes().reserve('buckeroo', 40), first)
  t.equal(inodes.reserve('buckeroo', 40), second, 'a folder that is built again gets its own back')
})
