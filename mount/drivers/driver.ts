/** What the daemon asks of either driver. */
import type { RetroError } from '../../src/io/errors.js'
import type { Following } from '../../src/tree/following/stamps.js'
import type { Tree } from '../../src/tree/tree.js'
import { mountError } from '../cli/failures.js'
import { PROGRAM } from '../cli/option-table.js'
import { WITHOUT_FUSE } from '../daemon/system.js'

export interface MountRequest {
  tree: Tree
  /** A real path. */
  path: string
  /** The real path of the source, or none for the demo. */
  source: string | undefined
  /** Those that the user gave for FUSE. */
  options: readonly string[]
  following: Following | undefined
}

export interface Driver {
  /** Settles once the mount answers. `ended` settles once it is gone, and its last user with it. */
  mount(request: MountRequest): Promise<{ ended: Promise<void> }>
}

/** What may change is asked for again this soon. With the tree's own pause, that stays within two seconds. */
export const SHORT_SECONDS = 0.5
export const FOR_EVER_SECONDS = 365 * 24 * 3600
/** All the options together must stay under 1,024 bytes. */
const MAX_NAME_CHARACTERS = 160

/** The options that the kernel itself takes. `fsname` is what mount(8) and df show as the source. */
export function kernelOptions({ source = 'demo' }: MountRequest): string[] {
  const name = source.slice(-MAX_NAME_CHARACTERS).replace(/[\\,]/g, '\\$&')
  return ['ro', 'auto_unmount', 'default_permissions', `subtype=${PROGRAM}`, `fsname=${name}`]
}

export function refusal(path: string): RetroError {
  return mountError(
    `cannot mount on ${path}: FUSE refused; a container needs --cap-add SYS_ADMIN. ${WITHOUT_FUSE}`,
  )
}
