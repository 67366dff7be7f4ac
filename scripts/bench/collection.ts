/** A shelf of zipped Sierra games: copies of one set, generated or from MOUNT_RETRO_CORPUS. */
import { cpSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { DRIVERS } from '../../mount/cli/option-table.js'
import { sum, times } from '../../src/io/numbers.js'
import { DEFAULT_CACHE_SIZE } from '../../src/vfs/options.js'
import { writeZip } from '../../src/writers/zip.js'
import { Random } from '../random.js'
import { agiGame } from './agi-games.js'
import {
  CLI,
  daemonOf,
  type Driver,
  medians,
  megabytes,
  type Mounted,
  run,
  withMount,
} from './measure.js'
import type { Row } from './report.js'

const GAMES = Number(process.env.BENCH_GAMES ?? 150)
const MAX_MEGABYTES = DEFAULT_CACHE_SIZE / 2 ** 20 + 200
const NO_MATCH = 1

const seconds = (time: number): string => `${(time / 1000).toFixed(1)} s`

function grep({ path }: Mounted, ...words: string[]): number {
  return run('grep', ['-ri', ...words, 'no such line', path], undefined, NO_MATCH)
}

export function generatedSet(folder: string): string {
  const set = join(folder, 'generated-set')
  const random = new Random(8)
  mkdirSync(set, { recursive: true })
  times(10, index => writeFileSync(join(set, `${index}.zip`), writeZip(agiGame(random))))
  return set
}

export function realSet(folder: string, games: string): string {
  const set = join(folder, `${basename(games)}-set`)
  mkdirSync(set, { recursive: true })
  for (const entry of readdirSync(games, { withFileTypes: true })) {
    if (entry.isDirectory()) run('zip', ['-qr', join(set, `${entry.name}.zip`), entry.name], games)
  }
  return set
}

export function shelfOf(set: string, games: number): { shelf: string; copies: number } {
  const shelf = `${set}-${games}`
  const copies = Math.ceil(games / readdirSync(set).length)
  times(copies, copy => cpSync(set, join(shelf, String(copy)), { recursive: true }))
  return { shelf, copies }
}

function search(
  driver: Driver,
  shelf: string,
  ...words: string[]
): Promise<{ time: number; peak: number }> {
  return withMount(driver, shelf, mounted => ({
    time: grep(mounted, ...words),
    peak: megabytes(daemonOf(mounted), 'VmHWM'),
  }))
}

async function* searching(kind: string, set: string): AsyncGenerator<Row> {
  const { shelf, copies } = shelfOf(set, GAMES)
  const image = `${set}.sqfs`
  await withMount('direct', set, ({ path }) =>
    run('mksquashfs', [path, image, '-no-duplicates', '-Xcompression-level', '6']),
  )
  // Packing every copy would take longer than all the rest, and the peer keeps nothing between games.
  const rounds: number[] = []
  while (rounds.length < copies) rounds.push(await withMount('squashfuse', image, grep))
  for (const driver of DRIVERS) {
    const { time, peak } = await search(driver, shelf)
    yield {
      work: `\`grep -ri\` over ${GAMES} ${kind} games, ${driver}`,
      figure: time / sum(rounds),
      unit: 'x squashfuse_ll',
      max: driver === 'direct' ? 1.6 : 3,
      detail: `${seconds(time)}; squashfuse_ll ${seconds(sum(rounds))}`,
    }
    yield { work: 'Peak memory for that', figure: peak, unit: 'MB', max: MAX_MEGABYTES }
  }
}

export function collection(folder: string): AsyncGenerator<Row> {
  return searching('generated', generatedSet(folder))
}

export async function* realCollection(folder: string): AsyncGenerator<Row> {
  const corpus = process.env.MOUNT_RETRO_CORPUS
  if (corpus) yield* searching('real AGI', realSet(folder, join(corpus, 'agi')))
}

export async function* sciCollection(folder: string): AsyncGenerator<Row> {
  const corpus = process.env.MOUNT_RETRO_CORPUS
  if (!corpus) return
  const set = realSet(folder, join(corpus, 'sci'))
  const listViews = ({ path }: Mounted): number => run('ls', ['-l', join(path, 'betrayed/view')])
  for (const driver of DRIVERS) {
    const { time } = await medians(async () => ({
      time: await withMount(driver, join(set, 'betrayed.zip'), listViews),
    }))
    const work = `First \`ls -l\` of Betrayed Alliance's 422 views, ${driver}`
    yield { work, figure: time / 1000, unit: 's', max: 1 }
  }
  yield* searching('SCI', set)
}

export async function* largeCollection(folder: string): AsyncGenerator<Row> {
  const { shelf } = shelfOf(generatedSet(folder), 10 * GAMES)
  for (const driver of DRIVERS) {
    // Sounds are most of the time, and none of the memory.
    const { time, peak } = await search(driver, shelf, '--exclude=*.wav')
    yield {
      work: `Peak memory for ${10 * GAMES} games without their WAVs, ${driver}`,
      figure: peak,
      unit: 'MB',
      max: MAX_MEGABYTES,
      detail: seconds(time),
    }
  }
}

export function* commands(folder: string): Generator<Row> {
  const { shelf } = shelfOf(generatedSet(folder), GAMES)
  const out = join(folder, 'extracted')
  for (const words of [['--check'], ['--extract', out]]) {
    const time = run(process.execPath, [CLI, '-q', ...words, shelf])
    yield { work: `\`${words[0]}\` of ${GAMES} generated games`, figure: time / 1000, unit: 's' }
  }
  rmSync(out, { recursive: true })
}
