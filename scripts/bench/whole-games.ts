/** What people do with whole games. */
import { spawn } from 'node:child_process'
import { existsSync, readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { Random } from '../random.js'
import { writeCdSet } from './cd-set.js'
import {
  catAll,
  daemonOf,
  medians,
  megabytes,
  type Mounted,
  percentile,
  run,
  withMount,
} from './measure.js'
import { writeLargeAgiGame, writeLongClip, writeSkeleton } from './other-data.js'
import { ms, type Row } from './report.js'

const STATS = 1500

const listAll = ({ path }: Mounted): number => run('ls', ['-lR', path])

async function cdSet(
  folder: string,
): Promise<{ source: string; skeleton: string; paths: string[] }> {
  const source = join(folder, 'cd')
  const skeleton = join(folder, 'cd-skeleton')
  if (!existsSync(source)) {
    writeCdSet(source, 1)
    await writeSkeleton(source, skeleton)
  }
  return {
    source,
    skeleton,
    paths: readdirSync(skeleton, { recursive: true, encoding: 'utf8' }).sort(),
  }
}

export function longClip(folder: string): string {
  const path = join(folder, 'LONG.MM')
  if (!existsSync(path)) writeLongClip(path)
  return path
}

export async function* listing(folder: string): AsyncGenerator<Row> {
  const { source, skeleton, paths } = await cdSet(folder)
  const { ours, squashfuse, local } = await medians(async () => ({
    ours: await withMount('fuse-native', source, listAll),
    squashfuse: await withMount('squashfuse', `${skeleton}.sqfs`, listAll),
    local: await withMount('local', skeleton, listAll),
  }))
  const detail = `${paths.length} names in ${ms(ours)}; squashfuse_ll ${ms(squashfuse)}, local ${ms(local)}`
  yield {
    work: 'First `ls -lR` of the CD-shaped set',
    figure: ours / squashfuse,
    unit: 'x squashfuse_ll',
    max: 1.5,
    detail,
  }
}

export async function* latency(folder: string): AsyncGenerator<Row> {
  const { source, paths } = await cdSet(folder)
  const random = new Random(4)
  // The readers never look at these.
  const unseen = paths.filter(path => /^[ast]\.blb\/(sounds|animations|bitmaps)\/./.test(path))
  const clip = join(source, 'LONG.MM')
  run('ln', [longClip(folder), clip])
  const { slow, typical } = await medians(() =>
    withMount('fuse-native', source, async ({ path }) => {
      const reading = [
        ['i.blb', '*.png'],
        ['c.blb', '*.smk'],
        ['LONG.MM.avi', '*'],
      ]
      const readers = reading.map(([start = '', name = '']) =>
        spawn('find', [join(path, start), '-name', name, '-exec', 'cat', '{}', '+'], {
          stdio: 'ignore',
          detached: true,
        }),
      )
      const candidates = [...unseen]
      const delays: number[] = []
      const isReading = (): boolean =>
        readers.filter(reader => reader.exitCode === null).length >= 2
      while (delays.length < STATS && isReading()) {
        const [name = ''] = candidates.splice(random.below(candidates.length), 1)
        const start = performance.now()
        statSync(join(path, name))
        delays.push(performance.now() - start)
        await setTimeout(1)
      }
      for (const reader of readers) if (reader.exitCode === null) process.kill(-reader.pid!)
      await setTimeout(300)
      return { slow: percentile(delays, 0.99), typical: percentile(delays, 0.5) }
    }),
  )
  run('rm', [clip])
  yield {
    work: '`stat` of an unseen file while others read pictures and video',
    figure: slow,
    unit: 'ms for 99%',
    max: 20,
    detail: `median ${typical.toFixed(2)} ms`,
  }
}

export async function* memory(folder: string): AsyncGenerator<Row> {
  const sources = {
    'every file of the CD-shaped set': (await cdSet(folder)).source,
    'a 10-minute AVI': longClip(folder),
  }
  for (const [what, source] of Object.entries(sources)) {
    for (const cacheSize of [256, 16]) {
      const { time, peak } = await medians(
        () =>
          withMount(
            'fuse-native',
            source,
            mounted => ({
              // The CD's videos would be 15 GB as AVIs.
              time: catAll(mounted.path, '!', '-path', '*/videos/*.avi'),
              peak: megabytes(daemonOf(mounted), 'VmHWM'),
            }),
            ['--cache-size', `${cacheSize}M`],
          ),
        3,
      )
      yield {
        work: `Peak memory, reading ${what}, ${cacheSize}M cache`,
        figure: peak,
        unit: 'MB',
        max: cacheSize + 150,
        detail: `read in ${ms(time)}`,
      }
    }
  }
}

export async function* scaling(folder: string): AsyncGenerator<Row> {
  const { source } = await cdSet(folder)
  const tenfold = join(folder, 'cd-tenfold')
  writeCdSet(tenfold, 10)
  const visit = (set: string): Promise<[time: number, indexed: number, listed: number]> =>
    withMount('fuse-native', set, mounted => {
      const daemon = daemonOf(mounted)
      const opening = run('find', [mounted.path, '-maxdepth', '2'])
      const indexed = megabytes(daemon, 'VmRSS')
      return [mounted.startMs + opening + listAll(mounted), indexed, megabytes(daemon, 'VmRSS')]
    })
  const result = await medians(async () => {
    const [time, indexed, listed] = await visit(source)
    const [time10, indexed10, listed10] = await visit(tenfold)
    return { time, indexed, listed, time10, indexed10, listed10 }
  }, 3)
  const growth = (before: number, after: number): string =>
    `${before.toFixed(0)} to ${after.toFixed(0)} MB`
  yield {
    work: 'Ten times the entries: mount and `ls -lR`',
    figure: result.time10 / result.time,
    unit: 'x the time',
    max: 12,
    detail: `${ms(result.time)} to ${ms(result.time10)}`,
  }
  yield {
    work: 'Ten times the entries: memory with every index read',
    figure: ((result.indexed10 - result.indexed) * 2 ** 20) / (9 * 2750),
    unit: 'bytes an entry',
    detail: `${growth(result.indexed, result.indexed10)}; after \`ls -lR\`, ${growth(result.listed, result.listed10)}`,
  }
}

export async function* decoding(folder: string): AsyncGenerator<Row> {
  const { source } = await cdSet(folder)
  const generated = join(folder, 'agi')
  writeLargeAgiGame(generated)
  const { agi, sprites, sounds } = await medians(
    async () => ({
      agi: await withMount('fuse-native', generated, ({ path }) =>
        catAll(path, '-mindepth', '2', '!', '-name', '*.bin'),
      ),
      sounds: await withMount('fuse-native', source, ({ path }) =>
        run('ls', ['-l', join(path, 'a.blb/sounds')]),
      ),
      sprites: await withMount('fuse-native', source, ({ path }) =>
        catAll(join(path, 'i.blb/bitmaps'), '-name', '*.png', '-size', '-100k'),
      ),
    }),
    3,
  )
  yield {
    work: 'Every decoded file of a large AGI game',
    figure: agi / 1000,
    unit: 's',
    detail: '250 logics, pictures and views, and 70 sounds',
  }
  yield {
    work: "First `ls -l` of the CD-shaped set's sounds",
    figure: sounds / 1000,
    unit: 's',
    detail: 'each packed one is measured',
  }
  yield {
    work: "Colouring the CD-shaped set's 900 sprites",
    figure: sprites / 1000,
    unit: 's',
    detail: 'against 304 backgrounds',
  }
}
