/** 64 readers for a minute, past the kernel's cache and under a small one of ours. */
import { spawn } from 'node:child_process'
import { existsSync, readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { setTimeout } from 'node:timers/promises'
import { DRIVERS } from '../../mount/cli/option-table.js'
import { Type } from '../../src/formats/games/blb/archive.js'
import { largest, times } from '../../src/io/numbers.js'
import { writeBitmap, writeBlb } from '../../src/writers/blb.js'
import { Random } from '../random.js'
import { clay, colours } from './content.js'
import { daemonOf, type Driver, megabytes, type Mounted, percentile, withMount } from './measure.js'
import type { Row } from './report.js'

const READERS = 64
const SECONDS = 60
const LOOK_UPS = 20_000
const MAX_FILES = 500_000

interface Readings {
  memory: number[]
  descriptors: number[]
  files: number
  failures: number
  lookUps: [before: number, after: number]
}

/** The median microseconds for a name that the kernel has not seen. */
function lookUpTime(folder: string, round: string): number {
  const delays = times(LOOK_UPS, index => {
    const start = performance.now()
    existsSync(join(folder, `${round}-${index}`))
    return performance.now() - start
  })
  return 1000 * percentile(delays, 0.5)
}

async function readForAMinute(mounted: Mounted): Promise<Readings> {
  const daemon = daemonOf(mounted)
  const folder = join(mounted.path, 'bitmaps')
  const random = new Random(6)
  const names = readdirSync(folder)
  lookUpTime(folder, 'warming')
  const before = lookUpTime(folder, 'before')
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
    .end(times(MAX_FILES, () => `if=${random.pick(names)}\n`).join(''))
  const printed = text(readers.stderr)
  const memory: number[] = []
  const descriptors: number[] = []
  while (memory.length < SECONDS) {
    await setTimeout(1000)
    memory.push(megabytes(daemon, 'VmRSS'))
    descriptors.push(readdirSync(`${daemon}/fd`).length)
  }
  process.kill(-readers.pid!)
  const count = async (pattern: RegExp): Promise<number> =>
    (await printed).match(pattern)?.length ?? 0
  const files = await count(/records in/g)
  const failures = await count(/dd: /g)
  // The last readers let go of the mount a moment after their pipe.
  await setTimeout(500)
  return { memory, descriptors, files, failures, lookUps: [before, lookUpTime(folder, 'after')] }
}

export async function* soak(folder: string): AsyncGenerator<Row> {
  const source = join(folder, 'soak.blb')
  const random = new Random(5)
  const bitmap = (): Buffer => writeBitmap(clay(random, 640, 480), { colours: colours(random) })
  writeFileSync(
    source,
    writeBlb(times(150, id => ({ id, type: Type.bitmap, data: bitmap(), packed: true }))),
  )
  for (const driver of DRIVERS) {
    const rows = rowsOf(
      driver,
      await withMount(driver, source, readForAMinute, ['--cache-size', '32M']),
    )
    yield* rows.map(row => ({ ...row, work: `64 readers for a minute, ${driver}: ${row.work}` }))
  }
}

function rowsOf(
  driver: Driver,
  { memory, descriptors, files, failures, lookUps: [before, after] }: Readings,
): Row[] {
  const thirds = (values: number[]): number[] =>
    times(3, third => largest(values.slice(third * 20, third * 20 + 20)))
  const growth = (what: string, values: number[], unit: string, max: number): Row => {
    const peaks = thirds(values)
    const detail = `peaks by third: ${peaks.map(peak => peak.toFixed(0)).join(', ')}`
    return {
      work: `growth in ${what}`,
      figure: peaks[2]! - peaks[1]!,
      unit,
      max,
      detail,
    }
  }
  return [
    growth('memory', memory, 'MB', 10),
    growth('descriptors', descriptors, '', 0),
    { work: 'failed reads', figure: failures, unit: '', max: 0, detail: `${files} files read` },
    {
      work: 'a look-up afterwards',
      figure: after / before,
      unit: 'x one before',
      max: driver === 'direct' ? 1.5 : undefined,
      detail: `${before.toFixed(0)} µs, then ${after.toFixed(0)} µs`,
    },
  ]
}
