/** 64 readers for a minute, past the kernel's cache and under a small one of ours. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { Type } from '../../src/formats/blb/archive.js'
import { largest, times } from '../../src/io/numbers.js'
import { writeBitmap, writeBlb } from '../../src/writers/blb.js'
import { Random } from '../random.js'
import { clay, colours } from './content.js'
import { daemonOf, megabytes, type Mounted, withMount } from './measure.js'
import type { Row } from './report.js'

const READERS = 64
const SECONDS = 60

interface Readings {
  memory: number[]
  descriptors: number[]
  files: number
  failures: number
}

async function readForAMinute(mounted: Mounted): Promise<Readings> {
  const [daemon, folder, random] = [daemonOf(mounted), join(mounted.path, 'bitmaps'), new Random(6)]
  const names = readdirSync(folder)
  const readings: Readings = { memory: [], descriptors: [], files: 0, failures: 0 }
  const readers = times(READERS, async () => {
    while (readings.memory.length < SECONDS) {
      const words = [`if=${join(folder, random.pick(names))}`, 'iflag=direct', 'bs=16k']
      const [status] = (await once(
        spawn('dd', words, { stdio: 'ignore', timeout: 60_000 }),
        'exit',
      )) as [number | null]
      readings[status === 0 ? 'files' : 'failures']++
    }
  })
  while (readings.memory.length < SECONDS) {
    await setTimeout(1000)
    readings.memory.push(megabytes(daemon, 'VmRSS'))
    readings.descriptors.push(readdirSync(`${daemon}/fd`).length)
  }
  await Promise.all(readers)
  return readings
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
