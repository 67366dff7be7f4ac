import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createRequire } from 'node:module'
import { setImmediate } from 'node:timers/promises'
import type { MountSettings } from '../cli/command-line.js'
import { Exit } from '../cli/exit.js'
import { PROGRAM } from '../cli/option-table.js'
import { warn } from '../cli/output.js'
import { realPathOf } from '../cli/real-path.js'
import { ENDING_SIGNALS } from '../cli/signals.js'

/** Garbage buffers are freed sooner, which takes about 20 MB off the peak. */
export const V8_FLAGS = ['--max-semi-space-size=8']

/**
 * The daemon is the foreground program on pipes of its own. Its one line of output says that the
 * mount answers; until then its errors and its exit code are passed on.
 */
export async function startDaemon(settings: MountSettings): Promise<void> {
  const script = createRequire(import.meta.url).resolve('../bin/daemon.cjs')
  // The paths are there for `ps` to show, and for `-u` to find the daemon by.
  const words = [
    script,
    settings.source ?? '--demo',
    realPathOf(settings.mountPoint),
    JSON.stringify(settings),
  ]
  const daemon = spawn(process.execPath, [...V8_FLAGS, ...words], {
    argv0: PROGRAM,
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  })
  for (const signal of ENDING_SIGNALS) process.on(signal, () => daemon.kill(signal))
  daemon.stderr.on('data', (text: Buffer) => process.stderr.write(text))
  process.stdout.on('error', () => {})

  const mounted = once(daemon.stdout, 'data').then(async ([line]) => {
    // Warnings written just before the line may still wait in their pipe.
    await setImmediate()
    if (!settings.quiet) process.stdout.write(line as Buffer)
    return Exit.done
  })
  const failed = once(daemon, 'close').then(([code, signal]) => {
    if (signal) {
      warn(
        `the daemon was ended by ${signal as string} before it could mount; -f runs it in the foreground`,
      )
    }
    return (code as number | null) || Exit.unexpected
  })
  process.exit(await Promise.race([mounted, failed]))
}
