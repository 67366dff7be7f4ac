#!/usr/bin/env node
import { parseCommandLine } from './command-line.js'
import { runProgram } from './failures.js'

// Each command is loaded on demand: starting a daemon needs no formats, and listing needs no FUSE.
runProgram(async () => {
  const request = parseCommandLine(process.argv.slice(2))
  switch (request.command) {
    case 'mount':
      if (request.foreground) return (await import('./serve.js')).serve(request.settings)
      return (await import('./background.js')).startDaemon(request.settings)
    case 'unmount':
      return (await import('./commands/unmount.js')).unmount(request.mountPoint)
    case 'list':
      return (await import('./commands/list.js')).list(request.settings, request.json)
    case 'extract':
      return (await import('./commands/extract.js')).extract(request.settings, request.folder)
    case 'check':
      return (await import('./commands/check.js')).check(request.settings)
  }
})
