/** `--serve` against rclone's WebDAV server, which gets the decoded tree from disk. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { DEFAULT_CACHE_SIZE } from '../../src/vfs/options.js'
import { writeZip } from '../../src/writers/zip.js'
import { Random } from '../random.js'
import { agiGame } from './agi-games.js'
import { CLI, medians, megabytes, run, withMount } from './measure.js'
import type { Row } from './report.js'
import { longClip } from './whole-games.js'

export interface Running {
  url: string
  /** Its folder in /proc. */
  process: string
}

const ANY_PORT = '127.0.0.1:0'
const READERS = 64

async function withProgram<T>(
  [program = '', ...words]: string[],
  use: (server: Running) => T | Promise<T>,
): Promise<T> {
  const child = spawn(program, words, { env: { PATH: process.env.PATH } })
  try {
    const url = await new Promise<string>((resolve, reject) => {
      child.once('exit', () => reject(new Error(`${program} has ended`)))
      for (const output of [child.stdout, child.stderr]) {
        output.on('data', text => {
          const found = /http:\S+\//.exec(String(text))
          if (found) resolve(found[0])
        })
      }
    })
    return await use({ url, process: `/proc/${child.pid}` })
  } finally {
    if (child.kill()) await once(child, 'exit')
  }
}

function withServer<T>(source: string, use: (server: Running) => T | Promise<T>): Promise<T> {
  return withProgram([process.execPath, CLI, '-q', '--serve', '--listen', ANY_PORT, source], use)
}

function fetchAll(urls: readonly string[], folder: string, ...words: string[]): number {
  const list = join(folder, 'urls')
  writeFileSync(list, urls.map(url => `url = "${url}"\noutput = /dev/null\n`).join(''))
  return run('curl', ['--no-progress-meter', '--fail', '--parallel', ...words, '--config', list])
}

/** A large real game, if there are any. */
function gameIn(folder: string): string {
  const corpus = process.env.MOUNT_RETRO_CORPUS
  if (corpus) return join(corpus, 'agi', 'sqx')
  const path = join(folder, 'served.zip')
  writeFileSync(path, writeZip(agiGame(new Random(8))))
  return path
}

export async function* serving(folder: string): AsyncGenerator<Row> {
  const game = join(folder, 'served-game')
  const decoded = join(folder, 'served-tree')
  mkdirSync(game)
  run('cp', ['-r', '--no-preserve=mode', gameIn(folder), game])
  await withMount('direct', game, ({ path }) => run('cp', ['-r', path, decoded]))
  const paths = readdirSync(decoded, { recursive: true, encoding: 'utf8' }).filter(path =>
    statSync(join(decoded, path)).isFile(),
  )
  const urlsAt = (url: string): string[] => paths.map(path => url + encodeURI(path))
  const fetchGame = ({ url }: Running): number => fetchAll(urlsAt(url), folder)
  const { ours, rclone } = await medians(async () => ({
    ours: await withServer(game, fetchGame),
    rclone: await withProgram(
      ['rclone', 'serve', 'webdav', '--addr', ANY_PORT, decoded],
      fetchGame,
    ),
  }))
  yield {
    work: `\`curl --parallel\` of an AGI game's ${paths.length} files`,
    figure: ours / rclone,
    unit: 'x rclone',
    max: 1.5,
    detail: `${Math.round(ours)} ms; rclone ${Math.round(rclone)} ms`,
  }

  run('ln', [longClip(folder), join(game, 'LONG.MM')])
  const peak = await withServer(game, server => {
    const limit = ['--parallel-immediate', '--parallel-max', String(READERS)]
    const clips = Array<string>(READERS).fill(`${server.url}LONG.MM.avi`)
    fetchAll([...clips, ...urlsAt(server.url)], folder, ...limit, '--range', '0-19999999')
    return megabytes(server.process, 'VmHWM')
  })
  const max = DEFAULT_CACHE_SIZE / 2 ** 20 + 200
  yield { work: `Peak memory of the server for ${READERS} readers`, figure: peak, unit: 'MB', max }
}
