import { appendFileSync, openSync, statSync } from 'node:fs'
import { format } from 'node:util'
import { causeOf } from '../../src/io/errors.js'
import { sendTracesTo } from '../../src/io/trace.js'
import { type Problem, whereIs } from '../../src/tree/place.js'
import { Tree } from '../../src/tree/tree.js'
import type { Settings } from '../cli/command-line.js'
import { usageError } from '../cli/failures.js'
import { PROGRAM } from '../cli/option-table.js'

export interface OpenedSource {
  tree: Tree
  /** How many problems of each kind there have been so far. */
  counts: Record<Problem['severity'], number>
}

interface Extras {
  /** The real path of a folder to leave out. */
  exclude?: string
  /** Where problems are shown. Standard error by default. */
  show?: (line: string, problem: Problem) => void
}

export function showOnStandardError(line: string): void {
  process.stderr.write(`${PROGRAM}: ${line}\n`)
}

function isSameFile(...paths: string[]): boolean {
  const [a, b] = paths.map(path => statSync(path, { throwIfNoEntry: false }))
  return a !== undefined && a.ino === b?.ino && a.dev === b.dev
}

function openLogFile(path: string, source: string | undefined): (line: string) => void {
  let descriptor: number
  try {
    if (source !== undefined && isSameFile(path, source)) throw usageError('it is SOURCE')
    descriptor = openSync(path, 'a')
  } catch (error) {
    throw usageError(`cannot write the log file ${path}: ${causeOf(error)}; name another`)
  }
  const write = (line: string): void => {
    try {
      appendFileSync(descriptor, `${line}\n`)
    } catch {
      // A full disk must not fail the read that is being logged.
    }
  }
  sendTracesTo((...parts) => write(format(...parts)))
  return line => write(`${new Date().toISOString()} ${line}`)
}

/** Opens the source or the demo, with its problems going where the user asked. */
export async function openSource(
  settings: Settings,
  { exclude, show = showOnStandardError }: Extras = {},
): Promise<OpenedSource> {
  const { source, logFile, quiet } = settings
  const log = logFile === undefined ? undefined : openLogFile(logFile, source)
  const counts = { fault: 0, note: 0 }
  const report = (problem: Problem): void => {
    const isFault = problem.severity === 'fault'
    const line = `${problem.severity}: ${whereIs(problem)}: ${problem.cause}`
    counts[problem.severity]++
    log?.(line)
    if (isFault || !quiet) show(line, problem)
  }
  const root = source ?? (await import('../../src/demo/index.js')).demoFolder()
  return { tree: await Tree.open(root, { ...settings.tree, exclude, onProblem: report }), counts }
}
