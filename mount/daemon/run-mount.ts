/**
 * A mount's life, from the checks to the clean-up. It runs in the command itself under
 * `--foreground`, and otherwise in the daemon that start.ts leaves behind.
 */
import type { WatchMode } from '../../src/watch/watcher.js'
import type { MountSettings } from '../cli/command-line.js'
import { printLine } from '../cli/output.js'
import { realPathOf } from '../cli/real-path.js'
import { endingSignal } from '../cli/signals.js'
import { chooseDriver } from '../drivers/index.js'
import { describeSource, openSource } from '../open-source.js'
import { ProblemReporter } from '../report/reporter.js'
import { exitCleanly } from '../system/clean-exit.js'
import { admitsOthers, checkSystem, runFusermount } from '../system/fuse-support.js'
import { mountAt } from '../system/mount-table.js'
import { keepHeapSmall } from '../system/v8-flags.js'
import { warnIfIncomplete } from './incomplete-warning.js'
import { clearDeadMount, prepareMountPoint, unmountCommand } from './mount-point.js'

/** Other users must lose access when the source's permissions say so. */
function watchModeOf({ watch, fuseOptions }: MountSettings): WatchMode | undefined {
  if (watch) return 'everything'
  return admitsOthers(fuseOptions) ? 'permissions' : undefined
}

export async function runMount(settings: MountSettings, { isDaemon = false } = {}): Promise<never> {
  const { source, fuseOptions, quiet } = settings
  const mountPoint = realPathOf(settings.mountPoint)
  const realSource = source === undefined ? undefined : realPathOf(source)
  const problems = new ProblemReporter(settings)
  const tree = await openSource(settings, problems.report, {
    exclude: mountPoint,
    watch: watchModeOf(settings),
    skipStalledDrives: true,
  })
  checkSystem(fuseOptions)
  const driver = chooseDriver(settings)
  if (source !== undefined) await warnIfIncomplete(tree, source, problems)
  await clearDeadMount(mountPoint)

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
    })
    const ours = mountAt(mountPoint)
    const what = describeSource(settings, tree)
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
  exitCleanly()
}
