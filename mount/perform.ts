/** Everything that opens a source. */
import type { MountSettings, Request } from './cli/command-line.js'
import { runProgram } from './cli/failures.js'
import { check } from './commands/check.js'
import { extract } from './commands/extract.js'
import { list } from './commands/list.js'
import { serve } from './daemon/serve.js'

export { serveAsMember } from './crew/member.js'

export function serveAsDaemon(settings: MountSettings): void {
  runProgram(() => serve(settings, { isDaemon: true }))
}

type Work = Exclude<Request, { command: 'unmount' }>

export function perform(work: Work): void {
  runProgram(() => {
    switch (work.command) {
      case 'mount':
        return serve(work.settings)
      case 'list':
        return list(work.settings, work.json)
      case 'extract':
        return extract(work.settings, work.folder, work.skipExisting)
      case 'check':
        return check(work.settings, work.sources, work.json)
    }
  })
}
