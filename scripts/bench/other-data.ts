/** The same files as a BLB, a SquashFS, a ZIP and a folder; a long clip; a large AGI game. */
import { mkdirSync, truncateSync, writeFileSync } from 'node:fs'
import { join as joinPath } from 'node:path'
import { asBytes, DAY, island, robot, tune } from '../../src/demo/art.js'
import { agiPicture, agiSound } from '../../src/demo/samples/agi.js'
import { fileNameOf, folderNameOf } from '../../src/formats/games/blb/archive.js'
import { join } from '../../src/io/fields.js'
import { times } from '../../src/io/numbers.js'
import { sizeOf, walk } from '../../src/vfs/nodes.js'
import { Tree } from '../../src/vfs/tree.js'
import { type AgiResource, writeAgi, writeLogic, writeView } from '../../src/writers/agi.js'
import { writeClip } from '../../src/writers/alg.js'
import { writeBlb } from '../../src/writers/blb.js'
import { run } from './measure.js'

/** A type that has no siblings. */
const RAW_TYPE = 0x21
export const RAW_FOLDER = folderNameOf(RAW_TYPE)

/** Writes `stem`, `stem.blb`, `stem.sqfs` and `stem.zip`. */
export function writeForAllPeers(stem: string, contents: readonly Buffer[], packed: boolean): void {
  mkdirSync(joinPath(stem, RAW_FOLDER), { recursive: true })
  contents.forEach((data, id) =>
    writeFileSync(joinPath(stem, RAW_FOLDER, fileNameOf(id, RAW_TYPE)), data),
  )
  writeFileSync(
    `${stem}.blb`,
    writeBlb(contents.map((data, id) => ({ id, type: RAW_TYPE, data, packed }))),
  )
  run('mksquashfs', [stem, `${stem}.sqfs`, '-no-duplicates', ...(packed ? [] : ['-noD', '-noF'])])
  run('zip', ['-qr', packed ? '-6' : '-0', `${stem}.zip`, '.'], stem)
}

/** Writes `stem` and `stem.sqfs` with the names and sizes of a source's tree, for listing. */
export async function writeSkeleton(source: string, stem: string): Promise<number> {
  const tree = await Tree.open(source)
  let count = 0
  mkdirSync(stem)
  for await (const { path, node } of walk(tree.root)) {
    count++
    if (node.type === 'directory') mkdirSync(joinPath(stem, path))
    else {
      writeFileSync(joinPath(stem, path), '')
      truncateSync(joinPath(stem, path), sizeOf(node))
    }
  }
  tree.close()
  run('mksquashfs', [stem, `${stem}.sqfs`, '-no-duplicates'])
  return count
}

/** Ten minutes of 320 by 200. */
export function writeLongClip(path: string): void {
  const scene = island(320, 200, 'BENCHMARK')
  const frames = times(60, frame =>
    scene.cut(0, 0, 320, 200).paste(robot(3)[frame % 4]!, frame * 4, 110),
  )
  const sixSeconds = writeClip(
    frames,
    DAY,
    join(times(3, () => asBytes(tune(8000), 128))).subarray(0, 48_000),
  )
  // A header block in mid-clip is skipped like any unknown one.
  writeFileSync(path, join(times(100, () => sixSeconds)))
}

/** As many resources as the largest fan games have. */
export function writeLargeAgiGame(folder: string): void {
  const logic = writeLogic(
    join(times(1000, line => [0x65, 1 + (line % 60)]).flat()),
    times(60, () => 'A line of dialogue. '.repeat(5)),
  )
  const view = writeView(
    [
      times(3, () => robot(2))
        .flat()
        .slice(0, 6),
      0,
      robot(2),
    ],
    0,
  )
  const contents = { logic, picture: agiPicture(), view, sound: agiSound() }
  const resources = Object.entries(contents).flatMap(([kind, data], kindIndex) =>
    times(
      kind === 'sound' ? 70 : 250,
      number => ({ kind, number, data, volume: kindIndex * 4 + (number % 4) }) as AgiResource,
    ),
  )
  mkdirSync(folder)
  for (const [name, data] of Object.entries(writeAgi(resources))) {
    writeFileSync(joinPath(folder, name), data)
  }
}
