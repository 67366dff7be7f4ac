/**
 * Local disks are asked synchronously, since a hop through the thread pool costs more than a cached
 * read. A drive that may stall is asked through the pool, and may take only a few of its threads.
 */
import { existsSync, readFileSync } from 'node:fs'
import { Failure } from '../io/errors.js'
import { Semaphore } from '../io/tasks.js'
import { type HostPath, liesIn } from './host-path.js'

const MAY_STALL =
  /^(fuse|nfs|cifs|smb|9p|afs|ceph|coda|davfs|lustre|vboxsf|virtiofs|autofs|iso9660|udf)/
const MOUNT_TABLE = '/proc/self/mountinfo'
const MAX_CALLS_AT_ONCE = 3
const TABLE_LIFE_MS = 500
/** A drive that leaves all its calls unanswered for this long counts as stalled. */
const STALLED_MS = 500

export interface MountRecord {
  path: HostPath
  /** Unique among the mounts that exist at one time. */
  device: string
  type: string
}

/** From the kernel's table, never from the mounts, which may be dead. */
export function readMounts(): MountRecord[] {
  const unescape = (field: string): string =>
    field.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(parseInt(octal, 8)))
  const table = existsSync(MOUNT_TABLE) ? readFileSync(MOUNT_TABLE, 'latin1') : ''
  return table
    .split('\n')
    .filter(Boolean)
    .map(line => line.split(' '))
    .map(fields => ({
      path: unescape(fields[4]!),
      device: fields[2]!,
      type: fields[fields.indexOf('-') + 1]!,
    }))
}

export class SlowDrive {
  private readonly permits = new Semaphore(MAX_CALLS_AT_ONCE)
  private pendingCalls = 0
  private lastProgress = 0

  constructor(readonly path: HostPath) {}

  get isBusy(): boolean {
    return this.pendingCalls > 0
  }

  get isStalled(): boolean {
    return this.isBusy && performance.now() - this.lastProgress > STALLED_MS
  }

  async run<T>(call: () => Promise<T>): Promise<T> {
    if (!this.isBusy) this.lastProgress = performance.now()
    this.pendingCalls++
    try {
      return await this.permits.run(call)
    } finally {
      this.lastProgress = performance.now()
      this.pendingCalls--
    }
  }
}

const drives = new Map<string, SlowDrive>()
/** The longest paths first, and of equal ones the topmost mount. */
let mounts: MountRecord[] = []
let mountsReadAt = -Infinity

/** The drive that a real path lies on, unless that is a local disk. */
export function slowDriveOf(path: HostPath): SlowDrive | undefined {
  if (performance.now() - mountsReadAt > TABLE_LIFE_MS) {
    mounts = readMounts()
      .reverse()
      .sort((a, b) => b.path.length - a.path.length)
    mountsReadAt = performance.now()
  }
  const mount = mounts.find(each => liesIn(path, each.path))
  if (!mount || !MAY_STALL.test(mount.type)) return undefined
  const key = mount.device + mount.path
  if (!drives.has(key)) drives.set(key, new SlowDrive(mount.path))
  return drives.get(key)
}

export function hasSlowDriveAt(folder: HostPath): boolean {
  const isBelow = (mount: MountRecord): boolean =>
    MAY_STALL.test(mount.type) && liesIn(mount.path, folder)
  return slowDriveOf(folder) !== undefined || readMounts().some(isBelow)
}

/** Node cannot exit while a thread of its pool waits. */
export function isWaitingForDrive(): boolean {
  return [...drives.values()].some(drive => drive.isBusy)
}

/** Fails as soon as `drive` has stalled, or without one any drive. The work then goes on unobserved. */
export async function failOnStall<T>(work: () => Promise<T>, drive?: SlowDrive): Promise<T> {
  const hasStalled = (): boolean =>
    (drive ? [drive] : [...drives.values()]).some(each => each.isStalled)
  const failure = (): Failure => new Failure('its drive does not answer')
  if (hasStalled()) throw failure()
  let timer: NodeJS.Timeout | undefined
  const stall = new Promise<never>((_, reject) => {
    timer = setInterval(() => {
      if (hasStalled()) reject(failure())
    }, STALLED_MS / 4)
  })
  return Promise.race([work(), stall]).finally(() => clearInterval(timer))
}
