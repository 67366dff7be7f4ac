/** A mount's life, from the checks to the clean-up. */
import { isWaitingForDrive } from '../../src/io/drives.js'
import type { MountSettings } from '../cli/command-line.js'
import { Exit } from '../cli/failures.js'
import { printLine } from '../cli/output.js'
import { realPathOf } from '../cli/real-path.js'
import { endingSignal } from '../cli/signals.js'
import { Listener, openSource } from '../commands/open-source.js'
import { chooseDriver } from '../drivers/index.js'
import { keepHeapSmall } from './engine.js'
import { warnIfIncomplete } from './first-look.js'
import { prepareMountPoint, unmountCommand } from './mount-point.js'
import { mountAt } from './mount-table.js'
import { admitsOthers, checkSystem, runFusermount } from './system.js'

export async function serve(settings: MountSettings, { isDaemon = false } = {}): Promise<never> {
  const { source, fuseOptions, quiet } = settings
  const mountPoint = realPathOf(settings.mountPoint)
  const realSource = source === undefined ? undefined : realPathOf(source)
  const listener = new Listener(settings)
  // Other users must lose access when the source's permissions say so.
  const following = settings.watch
    ? 'everything'
    : admitsOthers(fuseOptions)
      ? 'permissions'
      : undefined
  const tree = await openSource(settings, listener.hear, { exclude: mountPoint, following })
  checkSystem(fuseOptions)
  const driver = chooseDriver(settings)
  if (source !== undefined) await warnIfIncomplete(tree, source, listener)

  const signalled = endingSignal()
  const removeIfMade = prepareMountPoint(mountPoint, realSource)
  try {
    // The working directory would keep its own file system busy.
    process.chdir('/')
    const { ended } = await driver.mount({
      tree,
      path: mountPoint,
      source: realSource,
      options: fuseOptions,
      following,
    })
    const ours = mountAt(mountPoint)
    const what = source === undefined ? 'the demo' : `${source} (${tree.summary})`
    process.stdout.on('error', () => {})
    if (isDaemon || !quiet) {
      void printLine(
        `Mounted ${what} on ${mountPoint}; unmount with: ${unmountCommand(mountPoint)}`,
      )
    }

    keepHeapSmall()

    const signal = await Promise.race([ended, signalled])
    // After a lazy unmount, the path may already hold somebody else's mount.
    if (signal && ours && mountAt(mountPoint)?.device === ours.device) {
      await runFusermount('-uz', mountPoint)
    }
  } finally {
    removeIfMade()
  }
  if (isWaitingForDrive()) process.on('exit', () => process.kill(process.pid, 'SIGKILL'))
  process.exit(Exit.done)
}
