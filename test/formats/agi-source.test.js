import { parseLogicScriptRaw } from '@agikit/core'
import t from 'tap'
import { Cache } from '../../dist/src/cache/cache.js'
import { le16 } from '../../dist/src/io/fields.js'
import { times } from '../../dist/src/io/numbers.js'
import { writeAgi, writeInventory, writeLogic, writeWords } from '../../dist/src/writers/agi.js'
import { mountRetro } from '../helpers/command.js'
import { scratch } from '../helpers/scratch.js'
import { bytes, openTree } from '../helpers/tree.js'

const gameOf = (...codes) => ({
  ...writeAgi(
    codes.map((code, number) => ({
      kind: 'logic',
      number,
      data: writeLogic(bytes(code), ['Say "hi"\n', 'Twice', 'Twice']),
    })),
  ),
  'WORDS.TOK': writeWords({ look: 2, see: 2 }),
  OBJECT: writeInventory([
    ['?', 0],
    ['Key', 255],
  ]),
})

async function sourceOf(code) {
  const text = await (await openTree(gameOf(code))).text('logic/000.lgc')
  parseLogicScriptRaw(text, 'logic')
  return text.split('\n\n#message')[0].split('\n')
}

t.test('tests, operators, names and messages', async t => {
  t.same(
    await sourceOf(
      'ff 0705 fd010007 fd03 3202 fc 0901 0e02 0200 0f27 fc ff 0600  6501 6503 0132   0a 3233  a5 3202 0b 3201 00',
    ),
    [
      '#define room v0',
      '#define room_is_new f5',
      '',
      'if (room_is_new && room != 7 && !lessn(v50, 2) && (has(i1) || said("look", 9999))) { // Key, 9999 is rol',
      '  print("Say \\"hi\\"\\n");',
      '  print(m3);',
      '  v50++;',
      '}',
      'v50 = *v51;',
      'mul.n(v50, 2);',
      '*v50 = 1;',
      'return();',
    ],
  )
  t.match(
    await (await openTree(gameOf('00'))).text('logic/000.lgc'),
    /\n\n#message 1 "Say \\"hi\\"\\n"\n#message 2 "Twice"\n/,
  )
})

t.test('an else that ends a block inside another', async t => {
  t.same(await sourceOf('ff0720ff 0e00  ff0721ff 0400 1a fe0100 1d  fe0100 22  00'), [
    'if (f32) {',
    '  if (f33) {',
    '    show.pic();',
    '  } else {',
    '    show.pri.screen();',
    '  }',
    '} else {',
    '  unanimate.all();',
    '}',
    'return();',
  ])
})

t.test('whatever is no block stays a jump', async t => {
  t.same(await sourceOf('ff fc0720fc ff 0300 fe f5ff  00'), [
    'Label0:',
    'if ((f32)) {',
    '  goto(Label0);',
    '}',
    'return();',
  ])
  t.same(await sourceOf('ff0720ff 0600 ff0721ff 0100 1a 00'), [
    'if (f32) {',
    '  if (f33) {} else {',
    '    goto(Label13);',
    '  }',
    '}',
    'show.pic();',
    'Label13:',
    'return();',
  ])
  t.same(await sourceOf('fe0600 ff0720ff 0300 fe0100 1a 00'), [
    'goto(Label9);',
    'if (f32) {',
    'Label9:',
    '  goto(Label13);',
    '}',
    'show.pic();',
    'Label13:',
    'return();',
  ])
})

t.test('irregular or bottomless code gets no source, and says so', async t => {
  const nested = times(300, depth => `ff0720ff ${le16(6 * (299 - depth)).toString('hex')}`).join('')
  const source = await openTree(gameOf('fe0100 0c00 00', `${nested} 00`))
  t.notMatch((await source.names('logic')).join(), '.lgc')
  t.match(source.problems, [{ severity: 'note' }, { severity: 'note' }])
})

t.test('operand counts are chosen once for the game', async t => {
  const source = await openTree(gameOf('b6 00 00 00', 'b6 f9 00 00'))
  t.match(await source.text('logic/000.asm'), 'adj.ego.move.to.x.y(0, 0)')
  t.match(await source.text('logic/001.lgc'), 'adj.ego.move.to.x.y(-7, 0);')
})

t.test('a logic is parsed once for its three texts', async t => {
  const { stderr } = mountRetro(['--check', scratch(t, gameOf('00'))], {
    env: { ...process.env, DEBUG: 'mount-retro:agi' },
  })
  t.equal(stderr.match(/parsing logic 0/g).length, 1)
})

t.test('only the last parsed logic of a game is kept', async t => {
  const kept = t.capture(Cache.prototype, 'setScratch', Cache.prototype.setScratch)
  const source = await openTree(gameOf('00', '00', '00'))
  await source.names('logic')
  const isKept = ({ receiver, args: [, key] }) => receiver.getScratch(key) !== undefined
  t.same(kept().map(isKept), [false, false, true])
})

t.test('a dictionary whose table is zeros', async t => {
  const files = gameOf('00')
  files['WORDS.TOK'].fill(0, 0, 52)
  t.equal(await (await openTree(files)).text('WORDS.TOK.txt'), '2\tlook\n2\tsee\n')
})
