/** 64 readers for a minute, past the kernel's cache and under a small one of ours. */
import { spawn } from 'node:child_process'
import { readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { setTimeout } from 'node:timers/promises'
import { Type } from '../../src/formats/games/blb/archive.js'
import { largest, times } from '../../src/io/numbers.js'
import { writeBitmap, writeBlb } from '../../src/writers/blb.js'
import { Random } from '../random.js'
import { clay, colours } from './content.js'
import { daemonOf, megabytes, type Mounted, withMount } from './measure.js'
import type { Row } from './report.js'

const READERS = 64
const SECONDS = 60
const MOST_FILES = 500_000

interface Readings {
  memory: number[]
  descriptors: number[]
  files: number
  failures: number
}

async function readForAMinute(mounted: Mounted): Promise<Readings> {
  const [daemon, folder, random] = [daemonOf(mounted), join(mounted.path, 'bitmaps'), new Random(6)]
  const names = readdirSync(folder)
  const words = [
    '-P',
    String(READERS),
    '-n',
    '1',
    'dd',
    'of=/dev/null',
    'iflag=direct',
    'bs=16k',
    'status=noxfer',
  ]
  const readers = spawn('xargs', words, {
    cwd: folder,
    stdio: ['pipe', 'ignore', 'pipe'],
    detached: true,
    env: { ...process.env, LC_ALL: 'C' },
  })
  readers.stdin
    .on('error', () => {})
    .end(times(MOST_FILES, () => `if=${random.pick(names)}\n`).join(''))
  const printed = text(readers.stderr)
  const [memory, descriptors]: [number[], number[]] = [[], []]
  while (memory.length < SECONDS) {
    await setTimeout(1000)
    memory.push(megabytes(daemon, 'VmRSS'))
    descriptors.push(readdirSync(`${daemon}/fd`).length)
  }
  process.kill(-readers.pid!)
  const count = async (pattern: RegExp): Promise<number> =>
    (await printed).match(pattern)?.length ?? 0
  const [files, failures] = [await count(/records in/g), await count(/dd: /g)]
  // The last readers let go of the mount a moment after their pipe.
  await setTimeout(500)
  return { memory, descriptors, files, failures }
}

export async function* soak(folder: string): AsyncGenerator<Row> {
  const [source, random] = [join(folder, 'soak.blb'), new Random(5)]
  const bitmap = (): Buffer => writeBitmap(clay(random, 640, 480), { colours: colours(random) })
  writeFileSync(
    source,
    writeBlb(times(150, id => ({ id, type: Type.bitmap, data: bitmap(), packed: true }))),
  )
  const { memory, descriptors, files, failures } = await withMount('ours', source, readForAMinute, [
    '--cache-size',
    '32M',
  ])
  const thirds = (values: number[]): number[] =>
    times(3, third => largest(values.slice(third * 20, third * 20 + 20)))
  const growth = (what: string, values: number[], unit: string, most: number): Row => {
    const peaks = thirds(values)
    const detail = `peaks by third: ${peaks.map(peak => peak.toFixed(0)).join(', ')}`
    return {
      work: `64 readers for a minute: growth in ${what}`,
      figure: peaks[2]! - peaks[1]!,
      unit,
      most,
      detail,
    }
  }
  yield growth('memory', memory, 'MB', 10)
  yield growth('descriptors', descriptors, '', 0)
  yield {
    work: '64 readers for a minute: failed reads',
    figure: failures,
    unit: '',
    most: 0,
    detail: `${files} files read`,
  }
}
