import { mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join as joinPath } from 'node:path'
import t from 'tap'
import { DAY, island } from '../../dist/src/demo/art.js'
import { cineDemo } from '../../dist/src/demo/samples/cine.js'
import { COMMANDS } from '../../dist/src/formats/games/cine/commands.js'
import { be16, fixed, join } from '../../dist/src/io/fields.js'
import { times } from '../../dist/src/io/numbers.js'
import {
  writeFont,
  writeMessages,
  writeModule,
  writeNeo,
  writeObjects,
  writePart,
  writePi1,
  writeScripts,
  writeSet,
  writeStrip,
  writeVolumeIndex,
} from '../../dist/src/writers/cine.js'
import { output } from '../helpers/command.js'
import { readWav } from '../helpers/readers.js'
import { scratch } from '../helpers/scratch.js'
import { bytes, openTree, picture } from '../helpers/tree.js'

const open = (files, beside = {}, options = {}) =>
  openTree({ P: writePart(files), ...beside }, options)
const scene = island(320, 200, 'TEST')
const ramp = picture('0123456789abcdef')
const script = (...steps) =>
  writeScripts([{ body: join(steps.flatMap(([opcode, name]) => [opcode, name, 0])) }])

t.test("extract_cine unpacks the demo's part files to the same bytes", async t => {
  const folder = scratch(t, cineDemo())
  const source = await openTree(folder, { show: 'raw' })
  for (const part of ['PART01', 'PART02']) {
    const out = joinPath(folder, `${part}.out/`)
    mkdirSync(out)
    output('env', [
      `PATH=${process.env.PATH}:/usr/games`,
      'scummvm-tools-cli',
      '--tool',
      'extract_cine',
      '-o',
      out,
      joinPath(folder, part),
    ])
    for (const name of await source.names(part)) {
      t.ok(readFileSync(out + name).equals(await source.read(`${part}/${name}`)), name)
    }
  }
})

t.test('netpbm sees the same backgrounds', async t => {
  for (const [name, data, reader] of [
    ['A.PI1', writePi1(scene, DAY), 'pi1toppm'],
    ['A.NEO', writeNeo(scene, DAY), 'neotoppm'],
  ]) {
    const png = await (await open({ [name]: data })).png(`P/${name}.png`)
    const levels = output(reader, [name], {
      cwd: scratch(t, { [name]: data }),
      encoding: 'buffer',
    }).subarray(-320 * 200 * 3)
    t.ok(
      Buffer.from([...png.pixels].flatMap(index => png.colour(index).slice(0, 3))).equals(
        levels.map(level => (level * 255) / 7),
      ),
      name,
    )
  }
})

t.test('damage', async t => {
  const part = writePart({
    'A.MSG': writeMessages(['again and again and again and again and again']),
    'B.ANI': writeStrip([ramp]).subarray(0, -1),
    'C.BIN': Buffer.alloc(99),
  })
  part[part.readUInt32BE(18) + part.readUInt32BE(22) - 5] ^= 1
  const source = await openTree({ P: part.subarray(0, -1) })
  t.same(await source.names('P'), ['A.MSG', 'B.ANI', 'C.BIN'])
  await t.rejects(source.read('P/A.MSG'), { code: 'EIO', message: /checksum/ })
  await t.rejects(source.read('P/C.BIN'), /cut short/)
  t.ok(source.faults().some(fault => /^B.ANI: the images are cut short/.test(fault)))
  await t.rejects(openTree(joinPath(scratch(t, { P: part.subarray(0, 50) }), 'P')), {
    code: 'EIO',
    message: /index is cut short/,
  })
})

t.test('VOL.CNF', async t => {
  const parts = { P: ['BOND10', 'GIRL.SET'], RSC02: ['MITRAILL.HP'] }
  const wanted =
    'P\tdisk 1, present\nP\tBOND10\nP\tGIRL.SET\nRSC02\tdisk 1, absent\nRSC02\tMITRAILL.HP\n'
  for (const packed of [false, true]) {
    for (const nameBytes of [11, 13]) {
      t.equal(
        await (
          await open(
            { A: bytes('00') },
            { 'vol.cnf': writeVolumeIndex(parts, { packed, nameBytes }) },
          )
        ).text('vol.cnf.txt'),
        wanted,
      )
    }
  }
  const folder = scratch(t, {
    game: cineDemo(),
    cut: { 'VOL.CNF': writeVolumeIndex(parts).subarray(0, -1) },
  })
  symlinkSync('game/VOL.CNF', joinPath(folder, 'link'))
  for (const path of ['game/VOL.CNF', 'link']) {
    t.same(await (await openTree(joinPath(folder, path))).names(), [
      'PART01',
      'PART02',
      'VOL.CNF',
      'VOL.CNF.txt',
    ])
  }
  await t.rejects(openTree(joinPath(folder, 'cut/VOL.CNF')), { code: 'EIO' })
})

t.test('sprites', async t => {
  const planes = join(fixed(be16(0, 0, 8, 1, 0, 0, 0, 1), 22), be16(0x5555, 0x3333, 0x0f0f, 0x00ff))
  const deep = picture(times(16, x => 255 - x * 9))
  const none = { width: 0, height: 0, pixels: new Uint8Array() }
  const source = await open({
    'A.ANI': planes,
    'B.ANI': writeSet([
      [picture('10000011'), 1],
      [none, 4],
      [ramp, 4],
      [deep, 5],
      [deep, 8],
    ]),
  })
  t.same((await source.png('P/A.ANI.png')).rows(), ['0123456789abcdef'])
  t.same(
    await source.names('P'),
    ['A.ANI', 'A.ANI.png', 'B.ANI', 'B.ANI.frames', 'B.ANI.png'],
    'a set is no animation, whatever its name',
  )
  t.same(await source.names('P/B.ANI.frames'), ['000.png', '002.png', '003.png', '004.png'])
  t.same((await source.png('P/B.ANI.frames/000.png')).rows(), ['10000011'])
  for (const name of ['003', '004']) {
    const png = await source.png(`P/B.ANI.frames/${name}.png`)
    t.same([png.pixels, png.colour(255)[3]], [deep.pixels, 0], 'the corner is transparent')
  }
})

t.test("Future Wars' transparent colours go by name", async t => {
  const source = await open(
    Object.fromEntries(
      ['HERO', 'L1303', 'L2202', 'L4601'].map(name => [
        `${name}.ANI`,
        writeStrip([ramp, ramp, ramp]),
      ]),
    ),
  )
  const clearIn = async name =>
    Promise.all(
      times(3, async frame => {
        const png = await source.png(`P/${name}.ANI.frames/00${frame}.png`)
        return times(16, index => png.colour(index)[3]).indexOf(0)
      }),
    )
  t.same(
    [await clearIn('HERO'), await clearIn('L1303'), await clearIn('L2202'), await clearIn('L4601')],
    [
      [0, 0, 0],
      [4, 4, 4],
      [0, 0, 7],
      [14, 0, 0],
    ],
  )
})

t.test('palettes', async t => {
  const sprite = writeStrip([ramp])
  const screen = writePi1(scene, DAY)
  const own = {
    'FIRST.PI1': screen,
    'L22.PI1': screen,
    '39.PI1': screen,
    'HERO.ANI': sprite,
    'EARLY.ANI': sprite,
    'L2205.ANI': sprite,
    'SP39_11.ANI': sprite,
    'LOST.ANI': sprite,
  }
  const beside = {
    Q: writePart({
      'ROOM.PI1': writePi1(scene, [
        [0, 0, 0],
        [255, 0, 0],
      ]),
      'GO.PRC': script(
        [0x3c, 'EARLY.ANI'],
        [0x3d, '39.PI1'],
        [0x3d, 'room.pi1'],
        [0x3c, 'hero.ani'],
      ),
    }),
    R: writePart({ 'ALONE.ANI': sprite }),
  }
  const source = await open(own, beside)
  const hero = await source.png('P/HERO.ANI.png')
  t.same(
    [hero.origin, hero.colour(1)],
    ['from ROOM.PI1, guessed by the script that loads both', [255, 0, 0, 255]],
  )
  const wanted = {
    'P/EARLY': /39.PI1.*script/,
    'P/L2205': /L22.PI1.*name/,
    'P/SP39_11': /39.PI1.*name/,
    'P/LOST': /FIRST.PI1.*first/,
    'R/ALONE': /grey/,
  }
  for (const [path, origin] of Object.entries(wanted)) {
    t.match((await source.png(`${path}.ANI.png`)).origin, origin)
  }
  t.match(
    (await (await open(own, beside, { palette: 'l22.pi1' })).png('P/HERO.ANI.png')).origin,
    /L22.PI1, given/,
  )
})

t.test('texts', async t => {
  const files = {
    'A.MSG': join(be16(4, 6, 0, 3, 9), 'a|b\x97\0?', '\x9e\x82\0'),
    'A.OBJ': writeObjects([{ name: 'door', x: -1, y: 2 }]),
    BOND1: writeModule('CELLO', [428, 0xfffe]),
  }
  const source = await open(files)
  t.equal(await source.text('P/A.MSG.txt'), '0\ta\\nbê\n2\tßé\n')
  t.match(JSON.parse(await source.text('P/A.OBJ.json')), [{ index: 0, name: 'door', x: -1, y: 2 }])
  const scripts = writeScripts([
    { body: Buffer.alloc(0) },
    { body: bytes('91 05 412e53455400  0a 01 00 fffe  0a 01 01 07  ff 01') },
  ])
  t.equal(
    await (await openTree({ PROCS1: writePart({ 'A.PRC': scripts }) })).text('PROCS1/A.PRC.txt'),
    'script 1:\n  0000  loadAtSlot(5, "A.SET")\n  0008  setLocal(local[1], -2)\n  000D  setLocal(local[1], local[7])\n  0011  skipped FF\n  0012  bytes 01\n',
  )
  t.match(await source.text('P/BOND1.txt'), /instrument 1: CELLO[^]*00 +428 01[^]*01 +stop/)
})

t.test('samples', async t => {
  const sample = Buffer.alloc(600, 0xff)
  const play = writeScripts([
    { body: join(0x5b, 9, 1, 0x3c, 'FAST.SPL\0', 0x78, 9, 0, be16(214), 0, be16(0, 0)) },
  ])
  const files = {
    'A.SPL': join(fixed(bytes('babeebea'), 22), sample),
    'FAST.SPL': sample,
    'PATCH.SPL': Buffer.alloc(387),
    CELLO: sample,
    OTHER: sample,
    BOND1: writeModule('CELLO', [428]),
    'A.PRC': play,
  }
  const source = await open(files)
  const wavs = async each => (await each.names('P')).filter(name => name.endsWith('.wav'))
  t.same(await wavs(source), ['A.SPL.wav', 'BOND1.wav', 'CELLO.wav', 'FAST.SPL.wav'])
  t.same(readWav(await source.read('P/A.SPL.wav')), {
    rate: 8287,
    samples: new Uint8Array(600).fill(0x7f),
  })
  t.match(await source.text('P/A.SPL.wav'), 'nominal')
  t.equal(readWav(await source.read('P/FAST.SPL.wav')).rate, 16_574)
  t.same(await wavs(await open(files, { 'PART01.PAL': bytes('00') })), [], 'a DOS game has none')
})

t.test('loose files', async t => {
  const startUp = writeScripts(times(50, index => ({ body: join(index ? '' : '\x40PART01\0') })))
  const source = await openTree({
    'L1.PI1': writePi1(scene, DAY),
    'L101.ANI': writeStrip([ramp]),
    'AUTO00.PRC': startUp.map(byte => (byte >> 1) | (byte << 7)),
    'cursor.ani': Buffer.from('RIFF....ACONanih'.repeat(9)),
    'model.obj': Buffer.from('v 0 0 0\n'),
  })
  t.same(
    (await source.names()).filter(name => /png|txt|json/.test(name)),
    ['AUTO00.PRC.txt', 'L1.PI1.png', 'L101.ANI.png'],
  )
  t.match((await source.png('L101.ANI.png')).origin, 'L1.PI1')
  t.match(
    await source.text('AUTO00.PRC.txt'),
    'switchPart("PART01")',
    "the Sony CD's rotated script",
  )
})

t.test('listings have labels and readable values', async t => {
  const body = bytes('1e 03  01 02 01 000a  54 05 07 09  0a 00 05 04  24 03  00  42 03 4100  91 51')
  const source = await openTree({
    PART01: writePart({ 'A.REL': writeScripts([{ body, keys: [1, 2, 0xffff] }]) }),
  })
  t.same((await source.text('PART01/A.REL.txt')).split('\n'), [
    'script 0, verb take, object 2, second any:',
    'label3:',
    '  0002  setField(object[2], x, 10)',
    '  0007  compareGlobal(global[5], global[9])',
    '  000B  setLocal(local[0], random(4))',
    '  000F  gotoIfEqual(label3)',
    '  0011  skipped 00',
    '  0012  queueFile(MSG, "A")',
    '  0016  skipped 91',
    '  0017  end()',
    '',
  ])
  const stealthOnly = [...COMMANDS.values()].filter(command => command.isStealthOnly)
  t.same(
    [COMMANDS.size - stealthOnly.length, COMMANDS.size],
    [78, 110],
    "as many commands as the games' engines have",
  )
})

t.test('a lone Stealth part is known by its name or its commands', async t => {
  const messages = { 'A.MSG': writeMessages(['O\x97']) }
  const cases = [
    ['RSC04', {}, 'Où'],
    ['COPY', { 'A.PRC': writeScripts([{ body: bytes('82 51') }]) }, 'Où'],
    ['COPY', {}, 'Oê'],
  ]
  for (const [name, more, word] of cases) {
    t.equal(
      await (
        await openTree({ [name]: writePart({ ...messages, ...more }) })
      ).text(`${name}/A.MSG.txt`),
      `0\t${word}\n`,
    )
  }
})

t.test("slots are the game's", async t => {
  const play = (opcode, slot, operand) => join(opcode, slot, 0, be16(operand), 0, be16(0, 0))
  const scripts = (...bodies) => writeScripts(bodies.map(body => ({ body })))
  const rateOf = async (files, path) => readWav(await (await openTree(files)).read(path)).rate
  const sample = Buffer.alloc(100, 1)
  const loading = join(0x5b, 10, 50, 0x3c, 'A.ANI\0', 0x3c, 'B.SPL\0')
  const futureWars = {
    PART01: writePart({
      'A.PRC': scripts(loading, play(0x78, 13, 214)),
      'A.ANI': writeStrip([ramp, ramp, ramp]),
      'B.SPL': sample,
    }),
  }
  t.equal(await rateOf(futureWars, 'PART01/B.SPL.wav'), 16_574, 'after three frames')
  const stealth = {
    PROCS1: writePart({ 'A.PRC': scripts(join(0x91, 5, 'B.SPL\0')) }),
    PROCS2: writePart({
      'B.PRC': scripts(join(play(0x78, 5, 9000), play(0x79, 5, 1640))),
      'B.SPL': sample,
    }),
  }
  t.equal(await rateOf(stealth, 'PROCS2/B.SPL.wav'), 16_574, 'loaded in another part')
})

t.test('a collision picture lends no palette', async t => {
  const screen = writePi1(scene, DAY)
  const source = await open({
    'A.PI1': screen,
    'B.PI1': screen,
    'A.ANI': writeStrip([ramp]),
    'A.PRC': script([0x3e, 'A.PI1']),
  })
  t.match((await source.png('P/A.ANI.png')).origin, /^from B.PI1/)
})

t.test('an odd frame costs no other', async t => {
  const set = writeSet([
    [ramp, 4],
    [ramp, 4],
    [ramp, 4],
  ])
  set.writeUInt16BE(3, 6 + 4)
  set.writeUInt32BE(1e6, 6 + 16)
  const source = await open({ 'A.SET': set })
  t.same(await source.names('P/A.SET.frames'), ['000.png', '002.png'])
  t.same((await source.png('P/A.SET.frames/002.png')).rows(), ['0123456789abcdef'])
  t.match(source.faults(), [/frame 1 is left out/])
})

t.test('the font and the refusals', async t => {
  const glyph = picture(...Array(8).fill('0123456789abcdef'))
  const source = await openTree({
    'texte.dat': writeFont(Array(17).fill(glyph)),
    'ERRMESS.DAT': fixed(join(fixed('O\x97 ?', 120), 'Non.'), 1440),
  })
  const sheet = await source.png('texte.dat.png')
  t.same([sheet.height, sheet.rows()[17].slice(0, 16)], [18, '0123456789abcdef'])
  t.equal(await source.text('ERRMESS.DAT.txt'), '0\tOù ?\n2\tNon.\n')
})
