import { getSystemErrorMap } from 'node:util'

export type ErrorCode =
  | 'ENOENT' // no such path in the tree
  | 'ENOTDIR'
  | 'EISDIR'
  | 'EACCES' // a file or folder under the source may not be read
  | 'EINVAL' // a wrong option or argument
  | 'EIO' // damaged data, or data past a limit
  | 'ENOSPC' // a file cannot be written
  | 'ESOURCE' // the source itself cannot be read
  | 'EFORMAT' // the source is in no known format
  | 'EMOUNT' // mounting or unmounting failed

/** Every failure that is not a bug of ours. */
export class RetroError extends Error {
  override readonly name = 'RetroError'

  constructor(
    readonly code: ErrorCode,
    message: string,
  ) {
    super(message)
  }
}

export function damaged(cause: string): RetroError {
  return new RetroError('EIO', cause)
}

/** Something is not there at all, which makes a game incomplete and not damaged. */
export class Absence extends RetroError {
  constructor(cause: string) {
    super('EIO', cause)
  }
}

export function isDamage(error: unknown): error is RetroError {
  return error instanceof RetroError && error.code === 'EIO'
}

/** Turns damage into `undefined`, for data that is optional or only a candidate. */
export async function unlessDamaged<T>(attempt: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await attempt()
  } catch (error) {
    if (isDamage(error) || codeOf(error) === 'EACCES') return undefined
    throw error
  }
}

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code
}

/** The cause in words. System errors lose the call and the path that Node adds to them. */
export function causeOf(error: unknown): string {
  if (error instanceof RetroError) return error.message
  const { errno, syscall } = error as NodeJS.ErrnoException
  const system = syscall && errno ? getSystemErrorMap().get(errno) : undefined
  return system?.[1] ?? `internal error: ${String(error)}`
}

/** The same failure, with the name of what failed in front. */
export function located(where: string, error: unknown): RetroError {
  const code = error instanceof RetroError ? error.code : 'EIO'
  return new RetroError(code, `${where}: ${causeOf(error)}`)
}
