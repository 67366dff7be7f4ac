import fc from 'fast-check'
import t from 'tap'
import { renamingsAmong } from '../../dist/src/vfs/portable-names.js'
import { holds } from '../helpers/properties.js'

const WINDOWS = { isWindows: true, ignoresCase: true }

t.test('known names', async t => {
  const wanted = {
    'Case.txt': undefined,
    'case.txt': 'case_1.txt',
    'what?.txt': 'what__1.txt',
    'what_.txt': undefined,
    'x*y': 'x_y',
    'a:b': 'a_b',
    'up\\down': 'up_down',
    'trail. .': 'trail___',
    AUX: 'AUX_',
    'com1.tar.gz': 'com1_.tar.gz',
    auxiliary: undefined,
  }
  const renamings = renamingsAmong(Object.keys(wanted), WINDOWS)
  t.same(
    Object.keys(wanted).map(name => renamings.get(name)),
    Object.values(wanted),
  )
  const onMac = renamingsAmong(['é', 'e\u0301', 'a?'], { isWindows: false, ignoresCase: true })
  t.same([...onMac], [['e\u0301', 'e\u0301_1']])
})

const name = fc.string({ unit: fc.constantFrom(...'aA_?1. '), minLength: 1, maxLength: 3 })
await holds(t, 'every name is safe, and its own', [fc.uniqueArray(name, { size: '+1' })], names => {
  const renamings = renamingsAmong(names, WINDOWS)
  const given = names.map(each => (renamings.get(each) ?? each).toLowerCase())
  return new Set(given).size === names.length && !given.some(each => /\?|[. ]$/.test(each))
})
