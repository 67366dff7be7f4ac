#!/usr/bin/env node
import { createRequire } from 'node:module'
import { startDaemon } from './background.js'
import { parseCommandLine } from './command-line.js'
import { unmount } from './commands/unmount.js'
import { runProgram } from './failures.js'
import type * as Work from './work.js'

runProgram(async () => {
  const request = parseCommandLine(process.argv.slice(2))
  if (request.command === 'unmount') return unmount(request.mountPoint)
  if (request.command === 'mount' && !request.foreground) return startDaemon(request.settings)
  const { perform } = createRequire(import.meta.url)('../bin/work.cjs') as typeof Work
  perform(request)
})
