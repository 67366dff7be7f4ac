/** The process that `startDaemon` leaves behind. */
import type { MountSettings } from '../cli/command-line.js'
import { loadWork } from '../load-work.js'

loadWork().runDaemon(JSON.parse(process.argv.at(-1)!) as MountSettings)
