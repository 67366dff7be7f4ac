/** Everything that opens a source. It is bundled apart, so that the command starts without it. */
import type { Request } from './cli/command-line.js'
import { runProgram } from './cli/failures.js'
import { check } from './commands/check.js'
import { extract } from './commands/extract.js'
import { list } from './commands/list.js'
import { serve } from './daemon/serve.js'

export type Work = Exclude<Request, { command: 'unmount' }>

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
