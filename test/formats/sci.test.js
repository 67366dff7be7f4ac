/** Maps, volumes, packing and patches. The bytes in hexadecimal were worked out from the format's rules. */
import { readdirSync } from 'node:fs'
import { join as joinPath } from 'node:path'
import t from 'tap'
import { join } from '../../dist/src/io/fields.js'
import { times } from '../../dist/src/io/numbers.js'
import { writeFat } from '../../dist/src/writers/fat.js'
import { writeSci } from '../../dist/src/writers/sci.js'
import { mountRetro } from '../helpers/command.js'
import { holds, packable } from '../helpers/properties.js'
import { openSci, resource, sciGame } from '../helpers/sci.js'
import { corpus, needsCorpus, scratch } from '../helpers/scratch.js'
import { bytes, openTree } from '../helpers/tree.js'

const text = (number, said, more) => resource(3, number, Buffer.from(said), more)

t.test('the four maps', async t => {
  const games = {
    A: ['0718 02000004 ffff ffffffff', 'RESOURCE.001', '0000 0718 0600 0200 0000 4869'],
    B: ['0718 02000010 ffff ffffffff', 'resource.001', '0000 0718 0600 0200 0000 4869'],
    C: ['83 0600 ff 0c00 0700 02000010', 'RESOURCE.001', '0000 83 0700 0600 0200 0000 4869'],
    D: ['83 0600 ff 0b00 0700 010000', 'RESOURCE.000', '0000 83 0700 0200 0200 0000 4869'],
  }
  for (const [layout, [map, name, volume]] of Object.entries(games)) {
    const source = await openTree({ 'Resource.Map': bytes(map), [name]: bytes(volume) })
    t.same(
      [await source.text('text/007.bin'), await source.text('text/007.txt')],
      ['Hi', '0\tHi\n'],
      layout,
    )
  }
})

t.test('known streams', async t => {
  const unpacked = async (map, type, method, size, stream) => {
    const data = bytes(stream)
    const source = await openTree({
      'RESOURCE.MAP': bytes(map),
      'RESOURCE.001': join(7, type * 8, data.length + 4, 0, size, 0, method, 0, data),
    })
    return source.text(`${type === 1 ? 'picture' : 'text'}/007.bin`)
  }
  // The codes are 256, A, B, 258, 260 and 257. The 260 names the entry that its own first byte completes.
  t.equal(await unpacked('0718 00000004 ffff ffffffff', 3, 1, 7, '00 83 08 11 48 30 20'), 'ABABABA')
  t.equal(await unpacked('0718 00000010 ffff ffffffff', 3, 2, 7, '20 90 a0 50 48 08'), 'ABABABA')
  // The bit 0 is A, and 1 is followed by a plain byte. FF ends the stream.
  t.equal(await unpacked('0708 00000004 ffff ffffffff', 1, 2, 3, '02 ff 0010 4100 509f f0'), 'ABA')
})

t.test('every method gives back what was packed', async t => {
  const ways = [
    ['A', 3, 1],
    ['A', 1, 2],
    ['B', 3, 1],
    ['B', 3, 2],
    ['C', 3, 19],
  ]
  for (const [layout, type, method] of ways) {
    const options = { layout, isExact: method > 4 }
    const isSame = async whole => {
      const data = join(1, whole.subarray(0, 30_000))
      const source = await openSci([resource(type, 1, data, { method, volume: 1 })], options)
      return data.equals(await source.read(`${type === 1 ? 'picture' : 'text'}/001.bin`))
    }
    await holds(t, `method ${method} with map ${layout}`, [packable], isSame, 15)
  }
})

t.test('a game with map A may have the late methods', async t => {
  const source = await openSci([text(1, 'late late late', { method: 2 })], { isLate: true })
  t.equal(await source.text('text/001.bin'), 'late late late')
})

t.test('a view is rebuilt from its control bytes and its operands', async t => {
  const parts = '1200 02 01 0200 0000 0000 0100  01  0400 0100 00 00 09  0500  02 82 0a0b 0c'
  const whole = '02 80 0200 0000 0000 0c00 0c00  0100 0000 1200  0400 0100 00 00 09 00 020a0b 820c'
  const view = resource(0, 1, parts, { method: 3, size: bytes(whole).length })
  const source = await openSci([view], { layout: 'B' })
  t.same(await source.read('view/001.bin'), bytes(whole))
  t.same((await source.png('view/001.frames/01-00.png')).rows(), ['ccba'])
})

t.test('of two copies, the first counts in maps A and B, and the last in C and D', async t => {
  const copies = [text(1, 'first'), text(1, 'last')]
  for (const [layout, wanted] of Object.entries({ A: 'first', B: 'first', C: 'last', D: 'last' })) {
    t.equal(await (await openSci(copies, { layout })).text('text/001.bin'), wanted, layout)
  }
})

t.test('patch files', async t => {
  const patches = {
    'TEXT.001': join(0x83, 0, Buffer.from('replaced')),
    '1234.tex': join(0x03, 2, 0, 0, Buffer.from('added')),
    '5.V56': join(0x80, 0x80, 0, 1, Buffer.alloc(23), 7),
    '6.P56': bytes('81 81 0000 08'),
    '7.PAL': bytes('8b 80 0001 00 09'),
    '2.TEX': bytes('84 00 41'),
    '3.TEX': bytes('83 00'),
    'TEXT.04': bytes('83 00 41'),
    'INSTALL.SCR': bytes('82 00 41'),
  }
  const source = await openSci([text(1, 'old'), text(2, 'kept')], {}, patches)
  const raws = (await source.names('text')).filter(name => name.endsWith('.bin'))
  t.same(raws, ['001.bin', '002.bin', '1234.bin'])
  t.same(await Promise.all(raws.map(name => source.text(`text/${name}`))), [
    'replaced',
    'kept',
    'added',
  ])
  const others = ['view/005.bin', 'picture/006.bin', 'palette/007.bin']
  t.same(join(await Promise.all(others.map(source.read))), bytes('07 08 09'))
})

t.test('MESSAGE.MAP, with the game and alone', async t => {
  const data = join(bytes('d0070000 0100 0506 0a00'), Buffer.from('Hello'))
  const packed = writeSci([resource(15, 3, data)], { layout: 'D' })
  const files = { 'MESSAGE.MAP': packed['RESOURCE.MAP'], 'RESOURCE.MSG': packed['RESOURCE.000'] }
  for (const source of [await openSci([], { layout: 'D' }, files), await openTree(files)]) {
    t.equal(await source.text('message/003.txt'), '5 6 0 1\t0\tHello\n')
  }
})

const twoDisks = said => sciGame(times(8, number => text(number, said, { volume: 2 })))
const { 'RESOURCE.002': secondVolume, ...firstDisk } = twoDisks('right')

t.test('floppies join into one game, and another version of a disk is passed over', async t => {
  const source = await openTree({
    'Game (Disk 1).img': writeFat(firstDisk),
    'Game (Disk 2)[a].img': writeFat({ 'RESOURCE.002': twoDisks('another')['RESOURCE.002'] }),
    'Game (Disk 2)[b].img': writeFat({ 'RESOURCE.002': secondVolume }),
  })
  t.equal(await source.text('Game (Disk 1).img/text/007.bin'), 'right')
  t.same(await source.names('Game (Disk 2)[b].img'), ['RESOURCE.002'])
})

t.test('RESOURCE.000 in parts', async t => {
  const { 'RESOURCE.000': volume, ...map } = sciGame([text(1, 'across two')], { layout: 'D' })
  const source = await openTree({
    Disk1: { ...map, 'RESOURCE.P01': volume.subarray(0, -4) },
    Disk2: { 'RESOURCE.P02': volume.subarray(-4) },
  })
  t.equal(await source.text('Disk1/text/001.bin'), 'across two')
})

t.test('verdicts', async t => {
  const games = {
    sound: twoDisks('right'),
    noVolume: firstDisk,
    noScript: writeSci([text(1, 'alone')]),
    noMap: { 'RESOURCE.002': secondVolume },
    zeroed: { ...firstDisk, 'RESOURCE.002': Buffer.alloc(secondVolume.length) },
    cut: { ...firstDisk, 'RESOURCE.002': secondVolume.subarray(0, -2) },
    noEnd: sciGame([resource(1, 1, 'f0 01')]),
    dynamix: {
      'RESOURCE.MAP': join(bytes('00010607 0100'), Buffer.from('RESOURCE.001\0'), Buffer.alloc(10)),
      'RESOURCE.001': join(Buffer.from('TITLE.SCR\0\0\0\0'), bytes('02000000 4142')),
    },
    sci2: {
      'RESOURCE.MAP': bytes('82 0600 ff 0c00 0000 00000000'),
      'RESOURCE.000': bytes('82 0000 40000000 40000000 0000' + '00'.repeat(64)),
    },
  }
  const { stdout } = mountRetro(['--check', '--json', '.'], { cwd: scratch(t, games) })
  const found = JSON.parse(stdout)[0].games
  const verdictOf = name => found.find(game => game.path.endsWith(name))
  t.same(Object.fromEntries(Object.keys(games).map(name => [name, verdictOf(name).verdict])), {
    sound: 'sound',
    noVolume: 'incomplete',
    noScript: 'incomplete',
    noMap: 'incomplete',
    zeroed: 'damaged',
    cut: 'damaged',
    noEnd: 'damaged',
    dynamix: 'unknown',
    sci2: 'unknown',
  })
  t.match(verdictOf('noVolume').causes, [{ cause: 'RESOURCE.002 is absent: 8 resources' }])
  t.match(verdictOf('sci2').causes, [{ severity: 'note', cause: /SCI2 or later, which is not/ }])
})

t.test('real games are sound', needsCorpus, async t => {
  const folder = joinPath(corpus, 'sci')
  const [{ games }] = JSON.parse(mountRetro(['--check', '--json', folder]).stdout)
  const count = readdirSync(folder, { withFileTypes: true }).filter(e => e.isDirectory()).length
  t.same(
    games.map(game => `${game.format} ${game.verdict}`),
    times(count, () => 'sci sound'),
  )
})
