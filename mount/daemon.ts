/** The process that `startDaemon` leaves behind. */
import type { MountSettings } from './command-line.js'
import { runProgram } from './failures.js'
import { serve } from './serve.js'

runProgram(() => serve(JSON.parse(process.argv.at(-1)!) as MountSettings, { isDaemon: true }))
