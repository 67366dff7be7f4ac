import { spawn, spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { mountAt } from '../../dist/mount/system/mount-table.js'
import { scratch } from './scratch.js'

export const ROOT = fileURLToPath(new URL('../..', import.meta.url))
export const CLI = join(
  ROOT,
  JSON.parse(readFileSync(join(ROOT, 'package.json'))).bin['mount-retro'],
)

/** The runner sets this, to run the mount tests on each driver. */
export const DRIVER = process.env.TEST_DRIVER ?? 'fuse-native'
export const COMMAND = [CLI, ...(DRIVER === 'direct' ? ['--driver', DRIVER] : [])]

// The product must run as it does for users, without the loaders of tap's own command.
const PLAINLY = ['-u', 'NODE_OPTIONS']
/** Extra certificates slow every start of Node, and only npm needs them. */
const plainly = program => [
  ...PLAINLY,
  ...(program === process.execPath ? ['-u', 'NODE_EXTRA_CA_CERTS'] : []),
  program,
]

/** Runs a program to its end, under a time limit. */
export function run(program, words = [], options = {}) {
  const defaults = { encoding: 'utf8', timeout: 120_000, killSignal: 'SIGKILL', maxBuffer: 2 ** 30 }
  return spawnSync('env', [...plainly(program), ...words], { ...defaults, ...options })
}

/** Its output, and an exception if it fails. */
export function output(program, words, options) {
  const { status, stdout, stderr } = run(program, words, options)
  if (status !== 0) throw new Error(`${program} ended with ${status}: ${stderr}`)
  return stdout
}

export const start = (program, words, options) =>
  spawn('env', [...plainly(program), ...words], options)
export const mountRetro = (words, options) => run(process.execPath, [...COMMAND, ...words], options)
export const isMounted = path => mountAt(path) !== undefined

export const needsNamespace = {
  get skip() {
    return run('unshare', ['-n', 'true']).status !== 0 && 'needs a network namespace'
  },
}

export function unmountAfter(t, path) {
  t.teardown(() => isMounted(path) && run('fusermount', ['-uz', path]))
}

/** Mounts for as long as the test lasts. */
export function mount(t, words, { path = join(scratch(t), 'mounted'), ...options } = {}) {
  unmountAfter(t, path)
  output(process.execPath, [...COMMAND, ...words, path], options)
  return path
}

/** Waits for something that must happen, and tells whether it did. */
export async function eventually(condition) {
  for (let tries = 0; tries < 1500 && !condition(); tries++) await setTimeout(20)
  return Boolean(condition())
}

/** What `look` gives, or the code that it fails with. */
export function outcome(look) {
  try {
    return look()
  } catch (error) {
    return error.code
  }
}

export function daemonOf(path) {
  const lines = run('pgrep', ['-af', '^mount-retro ']).stdout.split('\n')
  return parseInt(lines.find(line => line.includes(` ${path} `))) || undefined
}

export function megabytesOf(processId, field) {
  return (
    Number(
      new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${processId}/status`, 'utf8'))[1],
    ) / 1024
  )
}
