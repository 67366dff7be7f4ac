/** The process that `startDaemon` leaves behind. */
import type { MountSettings } from '../cli/command-line.js'
import { runProgram } from '../cli/failures.js'
import { serve } from './serve.js'

runProgram(() => serve(JSON.parse(process.argv.at(-1)!) as MountSettings, { isDaemon: true }))
