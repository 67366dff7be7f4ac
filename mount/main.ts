#!/usr/bin/env node
import { createRequire } from 'node:module'
import { parseCommandLine } from './cli/command-line.js'
import { runProgram } from './cli/failures.js'
import { unmount } from './commands/unmount.js'
import { startDaemon } from './daemon/start.js'
import type * as Work from './perform.js'

runProgram(async () => {
  const request = parseCommandLine(process.argv.slice(2))
  if (request.command === 'unmount') return unmount(request.mountPoint)
  if (request.command === 'mount' && !request.foreground) return startDaemon(request.settings)
  const { perform } = createRequire(import.meta.url)('../bin/work.cjs') as typeof Work
  perform(request)
})
