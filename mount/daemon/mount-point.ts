import { spawnSync } from 'node:child_process'
import { accessSync, constants, mkdirSync, readdirSync, rmdirSync, statSync } from 'node:fs'
import { dirname } from 'node:path'
import { causeOf, codeOf, RetroError } from '../../src/io/errors.js'
import { mountError } from '../cli/exit.js'
import { PROGRAM } from '../cli/option-table.js'
import { forShell } from '../cli/output.js'
import { runFusermount } from '../system/fuse-support.js'
import { mountAt, OUR_TYPE } from '../system/mount-table.js'

const ANSWER_MS = 3000
/** fuse-native cuts longer paths without a word. */
const MAX_PATH_BYTES = 1023

export function unmountCommand(path: string): string {
  return `${forShell(process.env.MOUNT_RETRO_COMMAND ?? PROGRAM)} -u ${forShell(path)}`
}

/** Another process asks, since a daemon that is alive but stopped would never answer. */
function hasLostDaemon(path: string): boolean {
  const script = 'try { fs.statfsSync(process.argv[1]) } catch (error) { console.log(error.code) }'
  const options = { timeout: ANSWER_MS, killSignal: 'SIGKILL', encoding: 'utf8' } as const
  return /ENOTCONN|ECONNABORTED/.test(
    spawnSync(process.execPath, ['-e', script, path], options).stdout,
  )
}

/** fusermount does not always remove the mount of a daemon that was killed. */
export async function clearDeadMount(path: string): Promise<void> {
  if (mountAt(path)?.type === OUR_TYPE && hasLostDaemon(path)) await runFusermount('-uz', path)
}

/** What is wrong with an existing mount point, and what to do about it. */
function objectionTo(path: string): string | undefined {
  if (!statSync(path).isDirectory()) return 'it is not a directory; name an empty or new one'
  accessSync(path, constants.W_OK)
  return readdirSync(path).length > 0
    ? 'it is not empty; name an empty or new directory'
    : undefined
}

function removeUpTo(path: string, firstMade: string): void {
  try {
    for (let folder = path; folder.length >= firstMade.length; folder = dirname(folder)) {
      rmdirSync(folder)
    }
  } catch {
    // Somebody has put it to use since.
  }
}

/** Checks a real path and makes it if it is missing. Returns what removes it again in that case. */
export function prepareMountPoint(path: string, source: string | undefined): () => void {
  const refuse = (why: string): RetroError => mountError(`cannot mount on ${path}: ${why}`)
  if (Buffer.byteLength(path) > MAX_PATH_BYTES) {
    throw refuse(`the path is over ${MAX_PATH_BYTES} bytes long; name a shorter one`)
  }
  if (path === source) throw refuse('it is SOURCE itself; name another MOUNTPOINT')
  const occupant = mountAt(path)
  if (occupant) {
    const remedy =
      occupant.type === OUR_TYPE
        ? `unmount it first with ${unmountCommand(path)}`
        : 'name another directory'
    throw refuse(`it is busy, as ${occupant.type} is already mounted there; ${remedy}`)
  }

  try {
    if (!statSync(path, { throwIfNoEntry: false })) {
      const firstMade = mkdirSync(path, { recursive: true }) ?? path
      return () => removeUpTo(path, firstMade)
    }
    const objection = objectionTo(path)
    if (objection) throw refuse(objection)
    return () => {}
  } catch (error) {
    if (error instanceof RetroError) throw error
    const isUnwritable = ['EACCES', 'EPERM', 'EROFS'].includes(codeOf(error) ?? '')
    throw refuse(
      `${isUnwritable ? 'it is not writable: ' : ''}${causeOf(error)}; name a directory of your own`,
    )
  }
}
