/** The same work on the same bytes, by us and by the tools written in C. */
import { readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { DRIVERS } from '../../mount/cli/option-table.js'
import { explode } from '../../src/compression/dcl.js'
import { times } from '../../src/io/numbers.js'
import { implode } from '../../src/writers/compressors.js'
import { Random } from '../random.js'
import { clay } from './content.js'
import { type Driver, medians, type Peer, run, withMount } from './measure.js'
import { RAW_FOLDER, writeForAllPeers } from './other-data.js'
import { ms, type Row } from './report.js'

const EXTENSIONS: Record<Peer, string> = {
  'fuse-native': '.blb',
  direct: '.blb',
  squashfuse: '.sqfs',
  fuseZip: '.zip',
  local: '',
}

type Timings = Record<`${Peer}${'' | 'Again' | 'Start'}` | 'node', number>

function timeReading(stem: string): Promise<Timings> {
  const names = readdirSync(join(stem, RAW_FOLDER)).sort()
  return medians(async () => {
    const timings = { node: run(process.execPath, ['-e', '0']) } as Timings
    for (const peer of Object.keys(EXTENSIONS) as Peer[]) {
      await withMount(peer, stem + EXTENSIONS[peer], ({ path, startMs }) => {
        timings[`${peer}Start`] = startMs
        timings[peer] = run('cat', names, join(path, RAW_FOLDER))
        timings[`${peer}Again`] = run('cat', names, join(path, RAW_FOLDER))
      })
    }
    return timings
  })
}

function firstRead(work: string, max: Record<Driver, number>, timings: Timings): Row[] {
  const { squashfuse, fuseZip, local } = timings
  return DRIVERS.map(driver => ({
    work: `${work}, ${driver}`,
    figure: timings[driver] / squashfuse,
    unit: 'x squashfuse_ll',
    max: max[driver],
    detail: `${ms(timings[driver])}; squashfuse_ll ${ms(squashfuse)}, fuse-zip ${ms(fuseZip)}, local ${ms(local)}`,
  }))
}

export async function* smallFiles(folder: string): AsyncGenerator<Row> {
  const random = new Random(1)
  const stem = join(folder, 'small')
  writeForAllPeers(
    stem,
    times(5000, () => Buffer.from(clay(random, 128, 64).pixels)),
    true,
  )
  const timings = await timeReading(stem)
  const { node, 'fuse-nativeAgain': oursAgain, squashfuseAgain, fuseZipAgain, localAgain } = timings
  for (const driver of DRIVERS) {
    yield {
      work: `Command start to mount ready, 5,000 entries, ${driver}`,
      figure: timings[`${driver}Start`] / node,
      unit: 'x `node -e 0`',
      max: 4,
      detail: `${ms(timings[`${driver}Start`])}; Node ${ms(node)}`,
    }
  }
  yield* firstRead(
    'First `cat` of 5,000 DCL entries of 8 KB',
    { 'fuse-native': 1.7, direct: 0.9 },
    timings,
  )
  yield {
    work: 'The same again',
    figure: oursAgain / localAgain,
    unit: 'x a local folder',
    max: 1.5,
    detail: `${ms(oursAgain)}; squashfuse_ll ${ms(squashfuseAgain)}, fuse-zip ${ms(fuseZipAgain)}, local ${ms(localAgain)}`,
  }
}

export async function* largeFile(folder: string): AsyncGenerator<Row> {
  const stem = join(folder, 'large')
  writeForAllPeers(stem, [new Random(2).bytes(200e6)], false)
  yield* firstRead(
    'First read of a stored 200 MB entry',
    { 'fuse-native': 1.75, direct: 1 },
    await timeReading(stem),
  )
}

export async function* dcl(folder: string): AsyncGenerator<Row> {
  const { pixels } = clay(new Random(3), 640, 480 * 100)
  const packed = implode(pixels)
  const path = join(folder, 'pictures.dcl')
  writeFileSync(path, packed)
  const { ours, dynamite } = await medians(async () => {
    const start = performance.now()
    const bytes = explode(packed, pixels.length)
    const ours = performance.now() - start
    if (!bytes.equals(pixels)) throw new Error('the stream unpacks wrongly')
    return { ours, dynamite: run('dynamite', [path, '/dev/null']) }
  })
  const speed = (time: number): number => pixels.length / 1000 / time
  const share = Math.round((100 * packed.length) / pixels.length)
  yield {
    work: 'DCL alone',
    figure: speed(ours),
    unit: 'MB/s',
    min: 150,
    detail: `31 MB of pictures, packed to ${share}%`,
  }
  yield {
    work: 'DCL against `dynamite`',
    figure: dynamite / ours,
    unit: 'x as fast',
    min: 1,
    detail: `dynamite ${speed(dynamite).toFixed(0)} MB/s`,
  }
}
