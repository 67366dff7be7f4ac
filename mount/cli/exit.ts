/** The one place where errors become exit codes. */
import { causeOf, type ErrorCode, isDamage, RetroError, Unsupported } from '../../src/io/errors.js'
import { warn } from './output.js'

export const Exit = {
  done: 0,
  unexpected: 1,
  usage: 2,
  unreadable: 3,
  unrecognised: 4,
  damaged: 5,
  mount: 6,
} as const

export const EXIT_MEANINGS: Record<(typeof Exit)[keyof typeof Exit], string> = {
  0: 'done',
  1: 'trouble with the machine, such as a full disk or a failed read',
  2: 'wrong usage',
  3: 'SOURCE cannot be read',
  4: 'format not recognised',
  5: 'damaged or incomplete: the index, or any entry under --check and --extract',
  6: 'cannot mount, unmount or listen',
}

const EXIT_CODES: Partial<Record<ErrorCode, number>> = {
  EINVAL: Exit.usage,
  ESOURCE: Exit.unreadable,
  EACCES: Exit.unreadable,
  EFORMAT: Exit.unrecognised,
  EMOUNT: Exit.mount,
}

export function usageError(message: string): RetroError {
  return new RetroError('EINVAL', message)
}

export function mountError(message: string): RetroError {
  return new RetroError('EMOUNT', message)
}

export function exitCodeOf(error: unknown): number {
  if (isDamage(error)) return Exit.damaged
  return (error instanceof RetroError && EXIT_CODES[error.code]) || Exit.unexpected
}

export function messageOf(error: unknown): string {
  const isCopyAtFault = isDamage(error) && !(error instanceof Unsupported)
  return causeOf(error) + (isCopyAtFault ? '; try another copy of the file' : '')
}

function exitWith(error: unknown): never {
  warn(messageOf(error))
  process.exit(exitCodeOf(error))
}

/** Runs a program's body. Whatever goes wrong ends in one line and an exit code. */
export function runProgram(body: () => Promise<void>): void {
  // Each stalled drive may take a few threads, and others must be left.
  process.env.UV_THREADPOOL_SIZE ??= '16'
  // Nobody may be listening any more, and that is no reason to stop.
  process.stderr.on('error', () => {})
  process.removeAllListeners('uncaughtException').on('uncaughtException', exitWith)
  body().catch(exitWith)
}
