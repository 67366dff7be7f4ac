import { setTimeout } from 'node:timers/promises'
import { causeOf } from '../../src/io/errors.js'
import { mountError } from '../cli/exit.js'
import { PROGRAM } from '../cli/option-table.js'
import { forShell } from '../cli/output.js'
import { realPathOf } from '../cli/real-path.js'
import { checkPlatform, runFusermount } from '../system/fuse-support.js'
import { mountAt, OUR_TYPE } from '../system/mount-table.js'
import { daemonsOf, isDaemonOf } from '../system/processes.js'

const PATIENCE_MS = 2000

export async function unmount(given: string): Promise<void> {
  checkPlatform()
  const path = realPathOf(given)
  const type = mountAt(path)?.type
  if (type !== OUR_TYPE) {
    const cause = type ? `it is a mount of ${type}, not of ${PROGRAM}` : 'nothing is mounted there'
    throw mountError(`cannot unmount ${path}: ${cause}; "findmnt -t ${OUR_TYPE}" lists the mounts`)
  }
  const daemons = daemonsOf(path)
  try {
    await runFusermount('-u', path)
  } catch (error) {
    if (!/busy/.test(causeOf(error))) throw error
    throw mountError(
      `${causeOf(error)}; close what uses it, or detach it with: fusermount -uz ${forShell(path)}`,
    )
  }
  // The daemon removes a mount point that it made. A script's next line must not race with that.
  const deadline = Date.now() + PATIENCE_MS
  while (daemons.some(daemon => isDaemonOf(daemon, path)) && Date.now() < deadline) {
    await setTimeout(5)
  }
}
