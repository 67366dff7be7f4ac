/** Seven BLB files with the entry counts and about the sizes of the English retail CD. */
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Type } from '../../src/formats/games/blb/archive.js'
import { le16 } from '../../src/io/fields.js'
import { times } from '../../src/io/numbers.js'
import {
  type BlbEntry,
  writeAnimation,
  writeBitmap,
  writeBlb,
  writePalette,
  writeSceneData,
  writeText,
} from '../../src/writers/blb.js'
import { implode } from '../../src/writers/compressors.js'
import { Random } from '../random.js'
import { adpcmSteps, clay, colours, cutOut, videoMaker } from './content.js'

const MB = 1e6
const FRAMES = 20

type Content = Omit<BlbEntry, 'id'>

function packed(type: number, data: Buffer): Content {
  return { type, packed: implode(data), declaredSize: data.length }
}

/**
 * With a `multiple`, every entry is there that many times. Sounds and videos then shrink to match,
 * as listing never reads them.
 */
export function writeCdSet(folder: string, multiple: number): void {
  const random = new Random(1996)
  const video = videoMaker(random)
  const steps = adpcmSteps(random, 2 * MB)
  const scenes = times(283, () => clay(random, 640, 480))
  const backgrounds = scenes.map(scene =>
    packed(Type.bitmap, writeBitmap(scene, { colours: colours(random) })),
  )
  let lastId = 0
  const newId = (): number => {
    lastId++
    return Math.imul(lastId, 0x9e3779b1) >>> 0
  }

  const repeated = (contents: Content[]): BlbEntry[] =>
    times(multiple, () => contents.map(content => ({ ...content, id: newId() }))).flat()
  const videos = (count: number, total: number): Content[] =>
    times(count, () => ({
      type: Type.video,
      data: video((total * MB) / count / multiple),
    }))
  const sprites = (count: number): Content[] =>
    times(count, () => {
      const width = 30 + random.below(150)
      const height = 30 + random.below(150)
      const position: [number, number] = [random.below(640 - width), random.below(480 - height)]
      return packed(
        Type.bitmap,
        writeBitmap(cutOut(random.pick(scenes), ...position, width, height), {
          position,
          runs: true,
        }),
      )
    })
  const animations = (count: number, links: number): BlbEntry[] =>
    times(count, index => {
      const ids = times(index < links ? 2 * multiple : multiple, newId)
      const scene = random.pick(scenes)
      const frames = times(FRAMES, frame => ({
        picture: cutOut(scene, frame * 9, 40, 70, 110),
        x: frame * 4,
        y: 0,
        ticks: 2,
      }))
      const content = packed(
        Type.animation,
        writeAnimation(
          ids.map(id => ({ id, frames })),
          colours(random),
        ),
      )
      return ids.map((id, copy) =>
        copy < multiple ? { ...content, id } : { id, type: Type.animation, linkTo: ids[0] },
      )
    }).flat()

  const archives: Record<string, () => BlbEntry[]> = {
    a: () =>
      repeated([
        ...times(295, index => ({
          ...packed(Type.sound, steps.subarray(index, index + 80_000 / multiple)),
          sideData: [4],
        })),
        ...times(34, () => ({
          type: Type.music,
          data: steps.subarray(0, 1_000_000 / multiple),
          sideData: [5],
        })),
      ]),
    c: () => repeated([...videos(82, 241.7), backgrounds[0]!]),
    hd: () => repeated([...backgrounds.slice(0, 20), ...sprites(53), ...videos(1, 1)]),
    i: () => [
      ...repeated([
        ...backgrounds,
        ...sprites(900),
        ...times(54, () => packed(Type.palette, writePalette(colours(random)))),
        ...times(54, () =>
          packed(
            Type.data,
            writeSceneData(times(40, name => ({ name, kind: 1, body: le16(name, name) }))),
          ),
        ),
        ...times(12, () =>
          packed(
            Type.text,
            writeText(times(50, block => times(8, line => `Line ${line} of letter ${block}.`))),
          ),
        ),
      ]),
      ...animations(13, 0),
    ],
    m: () => repeated(videos(13, 53.8)),
    s: () => animations(274, 84),
    t: () =>
      repeated([
        ...videos(455, 222),
        ...times(122, () => packed(Type.bitmap, writeBitmap(clay(random, 96, 224)))),
      ]),
  }
  mkdirSync(folder)
  for (const [name, entries] of Object.entries(archives)) {
    writeFileSync(join(folder, `${name}.blb`), writeBlb(entries()))
  }
}
