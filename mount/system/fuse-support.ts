/**
 * What mounting needs from the machine: the device, and fusermount. The rest of this folder is
 * what else the daemon and the drivers ask of the system.
 */
import { execFile } from 'node:child_process'
import { accessSync, constants, existsSync, readFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { promisify } from 'node:util'
import { mountError } from '../cli/exit.js'

export const FUSE_DEVICE = '/dev/fuse'
export const WITHOUT_FUSE =
  '--serve shows the same tree without FUSE, and --list, --extract and --check work too'

/** mount(8) starts its helpers without a PATH. */
const USUAL_PATH = '/usr/local/bin:/usr/bin:/bin'

function canAccess(path: string, mode: number): boolean {
  try {
    accessSync(path, mode)
    return true
  } catch {
    return false
  }
}

export function findFusermount(names = ['fusermount3', 'fusermount']): string {
  const folders = (process.env.PATH ?? USUAL_PATH).split(delimiter)
  const found = names
    .flatMap(name => folders.map(folder => join(folder, name)))
    .find(path => canAccess(path, constants.X_OK))
  if (!found) {
    throw mountError(
      `fusermount is missing; install it (on Debian and Ubuntu: sudo apt-get install fuse3). ${WITHOUT_FUSE}`,
    )
  }
  return found
}

export function checkPlatform(): void {
  if (process.platform !== 'linux') throw mountError(`mounting needs Linux. ${WITHOUT_FUSE}`)
}

function mayAdmitOthers(): boolean {
  const path = '/etc/fuse.conf'
  if (process.getuid?.() === 0 || (existsSync(path) && !canAccess(path, constants.R_OK))) {
    return true
  }
  return existsSync(path) && /^\s*user_allow_other\b/m.test(readFileSync(path, 'utf8'))
}

export function admitsOthers(fuseOptions: readonly string[]): boolean {
  return fuseOptions.some(option => option.startsWith('allow_'))
}

export function checkSystem(fuseOptions: readonly string[]): void {
  checkPlatform()
  if (!existsSync(FUSE_DEVICE)) {
    throw mountError(
      `${FUSE_DEVICE} is missing; run "sudo modprobe fuse", or start the container with --device ${FUSE_DEVICE}. ${WITHOUT_FUSE}`,
    )
  }
  if (!canAccess(FUSE_DEVICE, constants.R_OK | constants.W_OK)) {
    throw mountError(
      `you may not use ${FUSE_DEVICE}; run "sudo chmod 666 ${FUSE_DEVICE}". ${WITHOUT_FUSE}`,
    )
  }
  findFusermount()
  if (admitsOthers(fuseOptions) && !mayAdmitOthers()) {
    throw mountError(
      'only root may let other users in; add the line user_allow_other to /etc/fuse.conf',
    )
  }
}

export async function runFusermount(flags: '-u' | '-uz', path: string): Promise<void> {
  const program = findFusermount()
  try {
    await promisify(execFile)(program, [flags, '--', path])
  } catch (error) {
    const { stderr, message } = error as Error & { stderr?: string }
    throw mountError(`cannot unmount ${path}: ${(stderr || message).trim().split(': ').at(-1)}`)
  }
}
