/**
 * A driver answers the kernel's requests from a `Tree`. There are two, which give the same files:
 * fuse-native/ goes through libfuse, and direct/ speaks the kernel's protocol itself.
 */
import { constants } from 'node:os'
import { RetroError } from '../../src/io/errors.js'
import type { MaybePromise } from '../../src/io/tasks.js'
import type { Tree } from '../../src/vfs/tree.js'
import { mountError } from '../cli/exit.js'
import { PROGRAM } from '../cli/option-table.js'
import { WITHOUT_FUSE } from '../system/fuse-support.js'

export interface MountRequest {
  tree: Tree
  /** A real path. */
  path: string
  /** The real path of the source, or none for the demo. */
  source: string | undefined
  /** Those that the user gave for FUSE. */
  options: readonly string[]
}

export interface Driver {
  /** Settles once the mount answers. `ended` settles once it is gone, and its last user with it. */
  mount(request: MountRequest): Promise<{ ended: Promise<void> }>
}

/** What may change is asked for again this soon. With the watcher's round, that stays within two seconds. */
export const SHORT_SECONDS = 0.5
export const FOR_EVER_SECONDS = 365 * 24 * 3600
/** All the options together must stay under 1,024 bytes. */
const MAX_NAME_CHARACTERS = 160

/** The options that the kernel itself takes. `fsname` is what mount(8) and df show as the source. */
export function kernelOptions({ source = 'demo' }: MountRequest): string[] {
  const name = source.slice(-MAX_NAME_CHARACTERS).replace(/[\\,]/g, '\\$&')
  return ['ro', 'auto_unmount', 'default_permissions', `subtype=${PROGRAM}`, `fsname=${name}`]
}

/** Calls `succeed` with the result of `work`, or `fail` with a negative errno, at once if it can. */
export function settle<T>(
  work: () => MaybePromise<T>,
  succeed: (result: T) => void,
  fail: (errno: number) => void,
): void {
  let result: MaybePromise<T>
  try {
    result = work()
  } catch (error) {
    return fail(errnoOf(error))
  }
  if (result instanceof Promise) result.then(succeed, error => fail(errnoOf(error)))
  else succeed(result)
}

/** The kernel asks about a node that has been replaced. It then looks the path up again. */
export class StaleNode extends Error {}

function errnoOf(error: unknown): number {
  const known: Partial<Record<string, number>> = constants.errno
  if (error instanceof StaleNode) return -constants.errno.ESTALE
  return -((error instanceof RetroError && known[error.code]) || constants.errno.EIO)
}

export function refusal(path: string): RetroError {
  return mountError(
    `cannot mount on ${path}: FUSE refused; a container needs --cap-add SYS_ADMIN. ${WITHOUT_FUSE}`,
  )
}
