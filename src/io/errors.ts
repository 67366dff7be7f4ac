/**
 * The two ways in which reading goes wrong. Damage is a property of the bytes, so it may be
 * remembered and reported as a fault of the copy. A failure is trouble with the machine: it says
 * nothing about the copy, and the work is tried again on the next request.
 */
import { constants } from 'node:os'
import { getSystemErrorMap } from 'node:util'

export type ErrorCode =
  | 'ENOENT' // no such path in the tree
  | 'ENOTDIR'
  | 'EISDIR'
  | 'EACCES' // a file or folder under the source may not be read
  | 'EINVAL' // a wrong option or argument
  | 'EIO' // damage, or a failed read
  | 'ENOSPC' // a file cannot be written
  | 'ESOURCE' // the source itself cannot be read
  | 'EFORMAT' // the source is in no known format
  | 'EMOUNT' // mounting or unmounting failed

/** Every error that is not a bug of ours. */
export class RetroError extends Error {
  override readonly name = 'RetroError'
  /** True if the bytes are at fault, and false if the machine or the request is. */
  readonly isDamage: boolean = false

  constructor(
    readonly code: ErrorCode,
    message: string,
  ) {
    super(message)
  }
}

/** The bytes are wrong, or past a limit. */
export class Damage extends RetroError {
  override readonly isDamage = true

  constructor(message: string) {
    // Probes throw this for most files that they see, and a stack trace would take a sixth of a listing's time.
    const { stackTraceLimit } = Error
    Error.stackTraceLimit = 0
    super('EIO', message)
    Error.stackTraceLimit = stackTraceLimit
  }
}

/** Something is not there at all, which makes a game incomplete and not damaged. */
export class Absence extends Damage {}

/** The bytes may well be sound, but they are encrypted or in a form that is not read. */
export class Unsupported extends Damage {}

/** A system call failed, or memory ran out. */
export class Failure extends RetroError {
  constructor(
    message: string,
    code: ErrorCode = 'EIO',
    /** Trying again cannot help, as with a file that the user may not read. */
    readonly isLasting = false,
  ) {
    super(code, message)
  }
}

export function damaged(cause: string): Damage {
  return new Damage(cause)
}

export function isDamage(error: unknown): error is Damage {
  return (error as RetroError | undefined)?.isDamage === true
}

function isOutOfMemory(error: unknown): boolean {
  return (
    ['ERR_MEMORY_ALLOCATION_FAILED', 'Z_MEM_ERROR'].includes(codeOf(error) ?? '') ||
    (error instanceof RangeError && /allocation failed|out of memory/i.test(error.message))
  )
}

/** Whether the same work may succeed later. Nothing that met such an error may be kept. */
export function isTransient(error: unknown): boolean {
  if (error instanceof Failure) return !error.isLasting
  return (error as NodeJS.ErrnoException | undefined)?.syscall !== undefined || isOutOfMemory(error)
}

/** For data that is optional: gives `undefined` if it is damaged, or can never be read. */
export async function unlessDamaged<T>(attempt: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await attempt()
  } catch (error) {
    if (isDamage(error) || (error instanceof Failure && error.isLasting)) return undefined
    throw error
  }
}

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code
}

/** The cause in words. System errors lose the call and the path that Node adds to them. */
export function causeOf(error: unknown): string {
  if (error instanceof RetroError) return error.message
  if (isOutOfMemory(error)) return 'out of memory'
  const { errno, syscall } = error as NodeJS.ErrnoException
  if (!syscall || !errno) return `internal error: ${String(error)}`
  // libuv has no words for some errors of network drives, such as ESTALE.
  const name = Object.entries(constants.errno).find(([, number]) => number === -errno)?.[0]
  return getSystemErrorMap().get(errno)?.[1] ?? `system error ${name ?? -errno}`
}

/** Any error as one of ours. A bug is a lasting failure, since it would only happen again. */
export function asRetroError(error: unknown): RetroError {
  if (error instanceof RetroError) return error
  if (codeOf(error) === 'EACCES') return new Failure(causeOf(error), 'EACCES', true)
  return new Failure(causeOf(error), 'EIO', !isTransient(error))
}

/** An error of the same class, with the name of what failed in front of its message. */
export function located(where: string, error: unknown): RetroError {
  const original = asRetroError(error)
  const copy = new RetroError(original.code, `${where}: ${original.message}`)
  Object.setPrototypeOf(copy, Object.getPrototypeOf(original) as object)
  return Object.assign(copy, original)
}
