#!/usr/bin/env node
/**
 * The command. It only parses the command line, and then either starts a daemon or loads
 * perform.ts, so that mounting does not load the formats twice.
 */
import { parseCommandLine } from './cli/command-line.js'
import { runProgram } from './cli/exit.js'
import { unmount } from './commands/unmount.js'
import { startDaemon } from './daemon/start.js'
import { loadWork } from './load-work.js'

runProgram(async () => {
  const request = parseCommandLine(process.argv.slice(2))
  if (request.command === 'unmount') return unmount(request.mountPoint)
  if (request.command === 'mount' && !request.foreground) return startDaemon(request.settings)
  loadWork().perform(request)
})
