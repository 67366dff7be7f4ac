import { appendFileSync, existsSync, openSync, type Stats, statSync } from 'node:fs'
import { dirname } from 'node:path'
import { format } from 'node:util'
import { causeOf } from '../../src/io/errors.js'
import { printable } from '../../src/io/printable.js'
import { sendTracesTo } from '../../src/io/trace.js'
import type { Settings } from '../cli/command-line.js'
import { usageError } from '../cli/exit.js'
import { Journal } from './journal.js'

function isSameFile(...paths: string[]): boolean {
  const [a, b] = paths.map(path => unlessAbsent(path))
  return a !== undefined && a.ino === b?.ino && a.dev === b.dev
}

function unlessAbsent(path: string): Stats | undefined {
  return existsSync(path) ? statSync(path) : undefined
}

/** The journal that `--log-file` asks for. Traces go there too. */
export function openLogFile(
  { logFile: path, verbose }: Settings,
  sources: readonly (string | undefined)[],
): Journal | undefined {
  if (path === undefined) return undefined
  let descriptor: number
  try {
    // A source that goes on into an archive starts with a file.
    const isInSource = (source: string): boolean =>
      isSameFile(path, source) || (source !== dirname(source) && isInSource(dirname(source)))
    if (sources.some(source => source !== undefined && isInSource(source))) {
      throw usageError('it is SOURCE')
    }
    descriptor = openSync(path, 'a')
  } catch (error) {
    throw usageError(`cannot write the log file ${path}: ${causeOf(error)}; name another`)
  }
  const write = (line: string): void => {
    try {
      appendFileSync(descriptor, `${printable(line)}\n`)
    } catch {
      // A full disk must not fail the read that is being logged.
    }
  }
  sendTracesTo((...parts) => write(format(...parts)))
  return new Journal(line => write(`${new Date().toISOString()} ${line}`), verbose)
}
