import { isWaitingForDrive } from '../../src/host/drives.js'
import { Exit } from '../cli/exit.js'

/** Ends a mount's or a server's process. Node would wait for a call to a stalled drive for ever. */
export function exitCleanly(): never {
  if (isWaitingForDrive()) process.on('exit', () => process.kill(process.pid, 'SIGKILL'))
  process.exit(Exit.done)
}
