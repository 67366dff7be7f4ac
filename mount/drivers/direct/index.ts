/**
 * The driver that answers /dev/fuse itself, on the event loop. This file reads requests from the
 * device, a `Session` sees that each is answered once, and `Operations` finds the answers.
 */
import { spawn } from 'node:child_process'
import { closeSync, writeFileSync } from 'node:fs'
import { availableParallelism, constants } from 'node:os'
import { text } from 'node:stream/consumers'
import { findFusermount } from '../../system/fuse-support.js'
import { mountAt } from '../../system/mount-table.js'
import { type Driver, kernelOptions, type MountRequest, refusal } from '../driver.js'
import { type Libc, loadLibc } from './libc.js'
import { Operations } from './operations.js'
import { Session } from './session.js'

/** Timers, signals and the thread pool get their turn this often. */
const TURN_MS = 2
/** A reader's next request is seldom further off, and waking from sleep can take as long. */
const LINGER_MS = 0.15
const READ_AHEAD_KB = 512
const SETTLED = Promise.resolve()
/** These are ours to apply. The kernel knows none of them. */
const OWN_OPTIONS = /^(uid|gid|umask)=/

/** fusermount mounts, and hands the device over a socket. That stays open, for `auto_unmount` waits on it. */
async function openDevice(libc: Libc, request: MountRequest): Promise<number> {
  const given = request.options
    .filter(option => !OWN_OPTIONS.test(option))
    .map(option => (option === 'allow_root' ? 'allow_other' : option))
  const [ours, theirs] = libc.socketPair()
  const helper = spawn(
    findFusermount(),
    ['-o', [...kernelOptions(request), ...given].join(','), '--', request.path],
    {
      stdio: ['ignore', 'ignore', 'pipe', theirs],
      env: { ...process.env, _FUSE_COMMFD: '3' },
    },
  )
  helper.on('error', () => {}).unref()
  closeSync(theirs)
  const device = libc.receiveDescriptor(ours)
  // Only a refusal is worth passing on. Later it prints an error for every clean unmount.
  if (device === undefined) {
    process.stderr.write(await text(helper.stderr!))
    throw refusal(request.path)
  }
  helper.stderr!.destroy()
  return device
}

/** Calls `onRequest` after each, and settles when the device says that the mount is gone. */
function serveDevice(
  libc: Libc,
  device: number,
  session: Session,
  onRequest: () => void,
): Promise<void> {
  const lingerMs = availableParallelism() > 1 ? LINGER_MS : 0
  const { bytes } = session.request
  return new Promise(resolve => {
    let turnEnd = 0
    function pumpInTurn(): void {
      if (performance.now() < turnEnd) pump()
    }
    function pumpNext(): void {
      process.nextTick(pumpInTurn)
    }
    /** Reads at least once, however late it runs: the end of the mount is signalled only once. */
    function pump(): void {
      for (const lingerEnd = performance.now() + lingerMs; ;) {
        if (libc.read(device, bytes, bytes.length) > 0) {
          session.handle()
          onRequest()
          // Promises go on only once we return, and we go on after them.
          void SETTLED.then(pumpNext)
          return
        }
        const errno = libc.errno()
        if (errno === constants.errno.ENODEV || errno === constants.errno.ECONNABORTED) {
          poll.close()
          turnEnd = 0
          return resolve()
        }
        if (performance.now() > lingerEnd || session.isWorking) return
      }
    }
    const poll = libc.whenReadable(device, () => {
      turnEnd = performance.now() + TURN_MS
      pump()
    })
    polls.add(poll)
  })
}

/** A handle that nothing refers to is collected, and the mount then hangs. */
const polls = new Set<object>()

/** The kernel reads 128 KB ahead, whatever the protocol agrees on. Only root may ask for more. */
function readFurtherAhead(path: string): void {
  try {
    writeFileSync(`/sys/class/bdi/${mountAt(path)?.device}/read_ahead_kb`, String(READ_AHEAD_KB))
  } catch {
    // Large files are then read a little more slowly.
  }
}

export function directDriver(): Driver {
  const libc = loadLibc()
  return {
    async mount(request) {
      const device = await openDevice(libc, request)
      return new Promise(resolve => {
        const session = new Session(
          new Operations(request),
          (bytes, length) => libc.write(device, bytes, length) === length,
        )
        let isFirst = true
        const ended = serveDevice(libc, device, session, () => {
          if (!isFirst) return
          isFirst = false
          readFurtherAhead(request.path)
          resolve({ ended })
        })
        void ended.then(() => resolve({ ended }))
      })
    },
  }
}
