/** What ordinary copying does to a game's files must make no difference. */
import { mkdirSync, statSync } from 'node:fs'
import { join as joinPath } from 'node:path'
import { crc32 } from 'node:zlib'
import t from 'tap'
import { beep, DAY, island, robot, STORY } from '../../dist/src/demo/art.js'
import { agiDemo } from '../../dist/src/demo/samples/agi.js'
import { algDemo } from '../../dist/src/demo/samples/alg.js'
import { blbDemo } from '../../dist/src/demo/samples/blb.js'
import { cineDemo } from '../../dist/src/demo/samples/cine.js'
import { kingsBountyDemo } from '../../dist/src/demo/samples/kings-bounty.js'
import { fixed, join } from '../../dist/src/io/fields.js'
import { roundUp } from '../../dist/src/io/numbers.js'
import { writeAgi, writeLogic, writeView } from '../../dist/src/writers/agi.js'
import { writeClip } from '../../dist/src/writers/alg.js'
import {
  writeMessages,
  writeObjects,
  writePi1,
  writeScripts,
  writeStrip,
} from '../../dist/src/writers/cine.js'
import { writeTar } from '../../dist/src/writers/stored-archives.js'
import { mountRetro, output, run } from '../helpers/command.js'
import { scratch } from '../helpers/scratch.js'
import { openTree } from '../helpers/tree.js'

const loose = {
  'A.PI1': writePi1(island(320, 200, ''), DAY),
  'A.ANI': writeStrip(robot(1)),
  'A.MSG': writeMessages(STORY),
  'A.OBJ': writeObjects([{ name: 'key', x: 1, y: 2 }]),
  'A.PRC': writeScripts([{ body: join(0x51) }]),
}
const view = { kind: 'view', number: 2, data: writeView([robot(1)], 0) }
const sets = {
  'AGI v3': agiDemo(),
  'AGI v2, a view first': writeAgi([
    view,
    { kind: 'logic', number: 0, data: writeLogic(join(0), STORY) },
  ]),
  Cinématique: cineDemo(),
  'loose files': loose,
  "King's Bounty": kingsBountyDemo(),
  'laser games': { 'A.LIB': algDemo(), 'A.MM': writeClip(robot(1), DAY, beep()) },
  Neverhood: { 'I.BLB': blbDemo() },
}

async function derivedFrom(files) {
  const source = await openTree(files)
  const derived = Object.entries(await source.contents()).filter(([path]) => !(path in files))
  return [
    derived.map(([path, data]) => [path.replace(/\.?;1|\.(?=[./]|$)/, ''), crc32(data)]).sort(),
    source.problems,
  ]
}

const changed = (files, change) =>
  Object.fromEntries(Object.entries(files).map(entry => change(...entry)))

for (const [name, files] of Object.entries(sets)) {
  t.test(name, async t => {
    const clean = await derivedFrom(files)
    for (const [filler, unit] of [
      [0, 512],
      [0x1a, 128],
    ]) {
      const padded = changed(files, (name, data) => [
        name,
        fixed(data, roundUp(data.length, unit), filler),
      ])
      t.same(await derivedFrom(padded), clean, `padded with ${filler}`)
    }
    for (const version of [';1', '']) {
      const renamed = changed(files, (name, data) => [
        name + (name.includes('.') ? '' : '.') + version,
        data,
      ])
      t.same(await derivedFrom(renamed), clean, `names from a CD${version}`)
    }
  })
}

t.test('a file system that reports no links', async t => {
  const cwd = scratch(t, { 'a.tar': writeTar({ Tune: kingsBountyDemo().Tune }) })
  const path = joinPath(cwd, 'mounted')
  mkdirSync(path)
  try {
    output('archivemount', ['-o', 'readonly', 'a.tar', path], { cwd })
    t.equal(statSync(joinPath(path, 'Tune')).nlink, 0)
    t.match(mountRetro(['--check', path]), { status: 0 })
  } finally {
    run('fusermount', ['-uz', path])
  }
})
