/** The bytes in hexadecimal were worked out from the format's rules. */
import t from 'tap'
import { join } from '../../dist/src/io/fields.js'
import { openSci, resource, sciGame } from '../helpers/sci.js'
import { bytes, openTree } from '../helpers/tree.js'

t.test('texts', async t => {
  const game = sciGame([resource(3, 1, '610a62 00 00 8f')])
  t.equal(await (await openTree(game)).text('text/001.txt'), '0\ta\\nb\n1\t\n2\tÅ\n')
  t.match(await (await openTree(game, { encoding: 'cp866' })).text('text/001.txt'), '2\tП\n')
})

t.test('messages', async t => {
  const source = await openSci(
    [
      resource(15, 3, 'e40c0000 0000 0100  01020304 63 1200 000000  486900'),
      resource(15, 4, 'a00f0000 00000000 0100  01020304 63 1500 050200 00  00'),
      resource(15, 9, '28230000 0100 0506 0a00 41'),
    ],
    { layout: 'D' },
  )
  t.equal(await source.text('message/003.txt'), '1 2 3 4\t99\tHi\n')
  t.equal(await source.text('message/004.txt'), '1 2 3 4\t99\t\tsee 5 2 0\n')
  t.notOk((await source.names('message')).includes('009.txt'), 'another version')
})

t.test('the strings of scripts and heaps', async t => {
  const script = '0200 0600 4100  0500 0a00 486900 00 4100  0000'
  const source = await openSci([
    resource(2, 1, script),
    resource(2, 2, `0900 ${script}`),
    resource(2, 3, script),
    resource(17, 3, '1100 0100 0000  3412 0300 4141  0000 486900  4242'),
  ])
  t.equal(await source.text('script/001.txt'), '10\tHi\n14\tA\n')
  t.equal(await source.text('script/002.txt'), '12\tHi\n16\tA\n', 'the earliest games')
  t.same(
    (await source.names('script')).filter(name => name.endsWith('.txt')),
    ['001.txt', '002.txt'],
  )
  t.equal(await source.text('heap/003.txt'), '14\tHi\n')
})

t.test("the parser's words", async t => {
  const wanted = '291\t800\tgo\n5\t100\tgod\n'
  const short = join(Buffer.alloc(52, 1), bytes('00 67ef 800123  02 e4 100005  01'))
  const long = join(Buffer.alloc(510), bytes('00 676f00 800123  02 6400 100005'))
  const both = await openSci([resource(6, 0, short), resource(6, 900, long)])
  t.same(await both.names('vocab'), ['000.bin', '000.txt', '900.bin'])
  t.equal(await both.text('vocab/000.txt'), wanted)
  t.equal(await (await openSci([resource(6, 900, long)])).text('vocab/900.txt'), wanted)
})
