/** The entry points of everything that opens a source. The build makes one bundle of it. */

import type { MountSettings, Request } from './cli/command-line.js'
import { runProgram } from './cli/exit.js'
import { check } from './commands/check.js'
import { extract } from './commands/extract.js'
import { extractUnit } from './commands/extraction.js'
import { inspectUnit } from './commands/inspection.js'
import { list } from './commands/list.js'
import { runMount } from './daemon/run-mount.js'
import { serveJobs } from './workers/worker.js'

export function runDaemon(settings: MountSettings): void {
  runProgram(() => runMount(settings, { isDaemon: true }))
}

export function runWorker(): void {
  serveJobs([extractUnit, inspectUnit])
}

type Work = Exclude<Request, { command: 'unmount' }>

export function perform(work: Work): void {
  runProgram(async () => {
    switch (work.command) {
      case 'mount':
        return runMount(work.settings)
      case 'serve':
        return (await import('./server/index.js')).serve(work.settings)
      case 'list':
        return list(work.settings, work.json)
      case 'extract':
        return extract(work.settings, work.folder, work.skipExisting)
      case 'check':
        return check(work.settings, work.sources, work.json)
    }
  })
}
