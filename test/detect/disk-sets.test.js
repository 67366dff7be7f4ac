import { chmodSync } from 'node:fs'
import { join as joinPath } from 'node:path'
import t from 'tap'
import { memoryFolder } from '../../dist/src/demo/index.js'
import { agiDemo } from '../../dist/src/demo/samples/agi.js'
import { cineDemo } from '../../dist/src/demo/samples/cine.js'
import { otherDisksAmong } from '../../dist/src/detect/disk-names.js'
import { join } from '../../dist/src/io/fields.js'
import { times } from '../../dist/src/io/numbers.js'
import { Tree } from '../../dist/src/vfs/tree.js'
import { writeAdf } from '../../dist/src/writers/adf.js'
import { writeAgi, writeLogic } from '../../dist/src/writers/agi.js'
import { writeBlb } from '../../dist/src/writers/blb.js'
import { writePart } from '../../dist/src/writers/cine.js'
import { writeFat } from '../../dist/src/writers/fat.js'
import { writeSevenZip } from '../../dist/src/writers/stored-archives.js'
import { writeZip } from '../../dist/src/writers/zip.js'
import { text } from '../helpers/containers.js'
import { scratch } from '../helpers/scratch.js'
import { openTree } from '../helpers/tree.js'

const logic = (number, volume, said = `Message ${number}`) => ({
  kind: 'logic',
  number,
  volume,
  data: writeLogic(join(0), [said]),
})
const resources = times(12, number => logic(number, number < 2 ? 0 : 1))
const { 'VOL.1': volume, ...first } = writeAgi(resources)
const second = { 'VOL.1': volume }
const logicsIn = async (source, path) =>
  (await source.names(`${path}/logic`)).filter(name => name.endsWith('.bin')).length

t.test('which names make a set', async t => {
  const areSet = (a, b) =>
    otherDisksAmong([{ name: a }, { name: b }], a).length > 0 &&
    otherDisksAmong([{ name: a }], b).length > 0
  const sets = [
    ['Disk01 - Startup', 'Disk02 - Data'],
    ['Disk1_Program', 'Disk2_Data'],
    ['Game (1990)(Program Disk).st', 'Game (1990)(Data Disk).st'],
    ['Game (Program Disk).adf', 'Game (Data Disk 2).adf'],
    ['Game (Boot Disk).adf', 'Game (Disk 2).adf'],
    ['kq2-1-360k.img', 'kq2-2-360k.img'],
    ['sq1_d1_v2.2.img', 'sq1_d2_v2.2.img'],
    ['Game (Disk 1 of 2 Side A).dsk', 'Game (Disk 1 of 2 Side B).dsk'],
    ['Game (Disk 1 of 2 Side B).dsk', 'Game (Disk 2 of 2 Side A).dsk'],
    ['Game Disk 1 Side A.dsk', 'Game Disk 2 Side B.dsk'],
    ['Disk1', 'DISK 2'],
    ['d1.adf', 'd2.adz'],
    ['KQ1-DISK1.img', 'KQ1-DISK2.img'],
    ['1.img', '2.img'],
    ['KQ3A.ST', 'KQ3B.ST'],
    ['Game (1990)(Disk 1 of 3).zip', 'Game (1990)(Disk 2 of 3)(Data)[cr X].zip'],
    ['Game v2.0 (Disk A).st', 'Game v2.0 (Disk B).msa'],
    ['sq2_1of2.ima', 'sq2_2of2.ima'],
    ['Game (1).img', 'Game (2) [a].img'],
    ['Disk.1', 'Disk.2'],
  ]
  const strangers = [
    ['KQ1-DISK1.img', 'KQ2-DISK2.img'],
    ['Game (1990).zip', 'Game (1991).zip'],
    ['img0001.img', 'img0500.img'],
    ['A (Disk 1).st', 'B (Disk 2).st'],
    ['Disk1', 'Disk1 [a]'],
    ['One (Program Disk).st', 'Two (Data Disk).st'],
    ['kq2-1-360k.img', 'kq3-2-360k.img'],
    ['Game 7 (Disk 1).zip', 'Game 8 (Disk 1).zip'],
  ]
  t.same(
    [sets.filter(pair => !areSet(...pair)), strangers.filter(pair => areSet(...pair))],
    [[], []],
  )
})

t.test('names that share only the word Disk are no set on a shelf', async t => {
  const names = times(30, game =>
    [1, 2].map(disk => ({ name: `Disk ${disk} - Game ${game}` })),
  ).flat()
  t.same(otherDisksAmong(names, 'Disk 1 - Game 7'), [{ name: 'Disk 2 - Game 7' }])
})

t.test('the disk with the directory shows the whole game, also as the source', async t => {
  const shapes = [
    [n => `Disk${n}`, files => files, ''],
    [n => `d${n}.adf`, files => writeAdf({ data: files }), '/data'],
    [
      n => `Game (Disk ${n} of 2)${n > 1 ? '[cr X]' : ''}.zip`,
      files => writeZip({ 'game.st': writeFat(files), 'a.nfo': text }),
      '/game.st',
    ],
    [
      n => `game-${n}.7z`,
      files =>
        writeSevenZip({
          GAME: Object.fromEntries(Object.entries(files).filter(([, data]) => data.length)),
        }),
      '/GAME',
    ],
  ]
  for (const [nameOf, pack, inside] of shapes) {
    const folder = scratch(t, { [nameOf(1)]: pack(first), [nameOf(2)]: pack(second) })
    t.equal(await logicsIn(await openTree(folder), nameOf(1) + inside), 12, nameOf(1))
    const source = await openTree(joinPath(folder, nameOf(1)))
    t.equal(await source.text(`${inside}/logic/011.txt`), '1\tMessage 11\n')
  }
  const folder = scratch(t, { Disk1: { GAME: first }, Disk2: second })
  t.equal(await logicsIn(await openTree(joinPath(folder, 'Disk1/GAME/LOGDIR')), ''), 12)
})

t.test('content decides', async t => {
  const versionWith = changed => ({
    'VOL.1': writeAgi(resources.with(changed, logic(changed, 1, 'Something longer than it was')))[
      'VOL.1'
    ],
  })
  for (const changed of [2, 10]) {
    t.equal(
      await logicsIn(await openTree({ d1: first, d2: versionWith(changed) }), 'd1'),
      2,
      'another version is not taken',
    )
  }
  const shelf = await openTree({ d1: first, d2: versionWith(10), 'd2 [a]': second })
  t.equal(await shelf.text('d1/logic/010.txt'), '1\tMessage 10\n')
  const stale = { ...first, LOGDIR: join(first.LOGDIR, 0x10, 0, 3) }
  t.equal(
    await logicsIn(await openTree({ d1: stale, d2: second }), 'd1'),
    12,
    'a stale entry does no harm',
  )
  const lone = writeAgi(resources.slice(0, 3))
  delete lone['VOL.1']
  t.equal(
    await logicsIn(await openTree({ d1: lone, d2: second }), 'd1'),
    2,
    'one hit at offset 0 proves nothing',
  )
})

t.test('a large shelf is not searched through', async t => {
  const read = new Set()
  const image = (name, data) => ({
    type: 'file',
    name,
    bytes: {
      size: data.length,
      readInto: (target, offset) => void (read.add(name), data.copy(target, 0, offset)),
    },
  })
  const [one, two] = [first, second].map(files => writeZip(files))
  const entries = times(2500, game => [
    image(`Game ${game} (Disk 1).zip`, one),
    image(`Game ${game} (Disk 2).zip`, two),
  ]).flat()
  const tree = await Tree.open({ ...memoryFolder('shelf', {}), list: async () => entries })
  await tree.find('Game 7 (Disk 1).zip/logic/011.bin')
  t.same([...read], ['Game 7 (Disk 1).zip', 'Game 7 (Disk 2).zip'])
})

const { PART01, PART02, ...index } = cineDemo()
const palettes = { Disk1: { PART01 }, Disk2: { PART02, ...index } }
const links = {
  Disk1: {
    'i.blb': writeBlb([
      { id: 1, type: 0x21, linkTo: 2 },
      { id: 3, type: 0x21, data: text },
    ]),
  },
  Disk2: { 's.blb': writeBlb([{ id: 2, type: 0x21, data: text }]) },
}

t.test("Cinématique's palettes and BLB links", async t => {
  const source = await openTree(palettes)
  t.match((await source.png('Disk1/PART01/ROBOT.ANI.png')).origin, /^from DAY.PI1/)
  t.match(await source.text('Disk2/VOL.CNF.txt'), /^PART01\tdisk 1, present/)
  const foreign = await openTree({
    ...palettes,
    Disk2: { PART02, PART01: writePart({ 'X.MSG': text }) },
  })
  t.match(
    (await foreign.png('Disk1/PART01/ROBOT.ANI.png')).origin,
    /^grey/,
    'another release lends nothing',
  )
  t.same(await (await openTree(links)).read('Disk1/i.blb/type-21/00000001.bin'), text)
})

t.test('what is borrowed has the stricter permissions', async t => {
  const cases = [
    [{ Disk1: first, Disk2: second }, 'Disk2/VOL.1', 'Disk1/logic/011.txt', 'Disk1/logic/000.txt'],
    [
      { Disk1: first, Disk2: { SUB: second } },
      'Disk2',
      'Disk1/logic/011.bin',
      'Disk1/logic/000.bin',
    ],
    [
      { Disk1: first, 'Disk2.zip': writeZip(second) },
      'Disk2.zip',
      'Disk1/logic/011.bin',
      'Disk1/logic/000.bin',
    ],
    [palettes, 'Disk2/PART02', 'Disk1/PART01/ROBOT.ANI.frames/000.png', 'Disk1/PART01/ROBOT.ANI'],
    [
      { ...links.Disk1, ...links.Disk2 },
      's.blb',
      'i.blb/type-21/00000001.bin',
      'i.blb/type-21/00000003.bin',
    ],
    [agiDemo(), 'WORDS.TOK', 'logic/000.asm', 'logic/000.txt'],
  ]
  for (const [files, closed, ...paths] of cases) {
    const folder = scratch(t, files)
    chmodSync(joinPath(folder, closed), 0o750)
    const { tree } = await openTree(folder)
    t.same(
      await Promise.all(paths.map(async path => (await tree.find(path)).identity.attributes.mode)),
      [0o440, 0o444],
      paths[0],
    )
  }
})
