#!/usr/bin/env node
import { parseCommandLine } from './cli/command-line.js'
import { runProgram } from './cli/failures.js'
import { unmount } from './commands/unmount.js'
import { startDaemon } from './daemon/start.js'
import { loadWork } from './load-work.js'

runProgram(async () => {
  const request = parseCommandLine(process.argv.slice(2))
  if (request.command === 'unmount') return unmount(request.mountPoint)
  if (request.command === 'mount' && !request.foreground) return startDaemon(request.settings)
  loadWork().perform(request)
})
