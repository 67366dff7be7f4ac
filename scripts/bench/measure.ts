import { spawnSync } from 'node:child_process'
import { mkdirSync, readFileSync, realpathSync, rmdirSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import type { DRIVERS } from '../../mount/cli/option-table.js'
import { daemonsOf } from '../../mount/system/processes.js'

export const CLI = fileURLToPath(new URL('../../bin/mount-retro.cjs', import.meta.url))
const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 7)
const TIME_LIMIT_MS = 1_800_000

/** Settings such as extra certificates slow every start of Node, which would flatter the ratios. */
const ENVIRONMENT = { PATH: process.env.PATH, LC_ALL: 'C' }

/** Runs a program to its end, and tells the milliseconds that took. */
export function run(
  program: string,
  words: readonly string[],
  cwd?: string,
  goodStatus = 0,
): number {
  const start = performance.now()
  const { status, error } = spawnSync(program, words, {
    cwd,
    env: ENVIRONMENT,
    stdio: ['ignore', 'ignore', 'inherit'],
    timeout: TIME_LIMIT_MS,
  })
  if (error || status !== goodStatus) {
    throw new Error(`${program} failed: ${error?.message ?? `exit ${status}`}`)
  }
  return performance.now() - start
}

export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[
    Math.min(values.length - 1, Math.floor(values.length * share))
  ]!
}

/** The medians of several measurements. They take turns, so that a busy spell hits all alike. */
export async function medians<Name extends string>(
  round: () => Promise<Record<Name, number>>,
  rounds = ROUNDS,
): Promise<Record<Name, number>> {
  const results: Record<Name, number>[] = []
  while (results.length < Math.min(rounds, ROUNDS)) results.push(await round())
  const names = Object.keys(results[0]!) as Name[]
  return Object.fromEntries(
    names.map(name => [
      name,
      percentile(
        results.map(result => result[name]),
        0.5,
      ),
    ]),
  ) as Record<Name, number>
}

export type Driver = (typeof DRIVERS)[number]
export type Peer = Driver | 'squashfuse' | 'fuseZip' | 'local'

export interface Mounted {
  path: string
  /** From the command's start until the mount answered. */
  startMs: number
}

const MOUNT_COMMANDS = {
  'fuse-native': [process.execPath, CLI, '-q', '--driver', 'fuse-native'],
  direct: [process.execPath, CLI, '-q', '--driver', 'direct'],
  squashfuse: ['squashfuse_ll'],
  fuseZip: ['fuse-zip', '-r'],
}

export async function withMount<T>(
  peer: Peer,
  source: string,
  use: (mounted: Mounted) => T | Promise<T>,
  options: string[] = [],
): Promise<T> {
  if (peer === 'local') return use({ path: source, startMs: 0 })
  const path = `${source}.mounted`
  const [program = '', ...words] = MOUNT_COMMANDS[peer]
  mkdirSync(path)
  const startMs = run(program, [...words, ...options, source, path])
  try {
    return await use({ path, startMs })
  } finally {
    if (program === process.execPath) run(process.execPath, [CLI, '-u', path])
    else run('fusermount', ['-u', path])
    rmdirSync(path)
  }
}

/** The /proc folder of the daemon that serves a mount. */
export function daemonOf({ path }: Mounted): string {
  return `/proc/${daemonsOf(realpathSync(path))[0]}`
}

/** VmHWM is the peak resident size of the whole process, and VmRSS the present one. */
export function megabytes(daemon: string, field: 'VmHWM' | 'VmRSS'): number {
  return (
    Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`${daemon}/status`, 'utf8'))![1]) /
    1024
  )
}

export function catAll(folder: string, ...tests: string[]): number {
  return run('find', [folder, ...tests, '-type', 'f', '-exec', 'cat', '{}', '+'])
}
