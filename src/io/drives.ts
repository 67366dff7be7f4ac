/**
 * Local disks are asked synchronously, since a hop through the thread pool costs more than a cached
 * read. A drive that may stall is asked through the pool, and may take only a few of its threads.
 */
import { existsSync, readFileSync } from 'node:fs'

const MAY_STALL =
  /^(fuse|nfs|cifs|smb|9p|afs|ceph|coda|davfs|lustre|vboxsf|virtiofs|autofs|iso9660|udf)/
const MAX_CALLS_AT_ONCE = 3
const TABLE_LIFE_MS = 500
const STALLED_MS = 1000

export interface MountRecord {
  path: string
  /** Unique among the mounts that exist at one time. */
  device: string
  type: string
}

/** From the kernel's table, never from the mounts, which may be dead. Paths have a character for each byte. */
export function readMounts(): MountRecord[] {
  const unescape = (field: string): string =>
    field.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(parseInt(octal, 8)))
  const table = existsSync('/proc/self/mountinfo')
    ? readFileSync('/proc/self/mountinfo', 'latin1')
    : ''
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

export function liesIn(path: string, folder: string): boolean {
  return (
    path.startsWith(folder) &&
    (path.length === folder.length || folder.endsWith('/') || path[folder.length] === '/')
  )
}

export class SlowDrive {
  private running = 0
  private readonly waiting: (() => void)[] = []
  private lastProgress = 0

  constructor(readonly path: string) {}

  /** How long it has left all its calls unanswered. */
  get silenceMs(): number {
    return this.running > 0 ? performance.now() - this.lastProgress : 0
  }

  async run<T>(call: () => Promise<T>): Promise<T> {
    if (this.running === 0) this.lastProgress = performance.now()
    if (this.running < MAX_CALLS_AT_ONCE) this.running++
    else await new Promise<void>(resolve => this.waiting.push(resolve))
    try {
      return await call()
    } finally {
      this.lastProgress = performance.now()
      const next = this.waiting.shift()
      if (next) next()
      else this.running--
    }
  }
}

const drives = new Map<string, SlowDrive>()
let table: MountRecord[] = []
let readAt = -Infinity

/** The drive that a real path lies on, unless that is a local disk. */
export function slowDriveOf(path: Buffer): SlowDrive | undefined {
  if (performance.now() - readAt > TABLE_LIFE_MS) {
    table = readMounts()
      .reverse()
      .sort((a, b) => b.path.length - a.path.length)
    readAt = performance.now()
  }
  const text = path.toString('latin1')
  const mount = table.find(each => liesIn(text, each.path))
  if (!mount || !MAY_STALL.test(mount.type)) return undefined
  const key = mount.device + mount.path
  return drives.get(key) ?? drives.set(key, new SlowDrive(mount.path)).get(key)
}

export function hasSlowDriveAt(folder: string): boolean {
  const path = Buffer.from(folder)
  const isBelow = (mount: MountRecord): boolean =>
    MAY_STALL.test(mount.type) && liesIn(mount.path, path.toString('latin1'))
  return slowDriveOf(path) !== undefined || readMounts().some(isBelow)
}

/** For work that is not worth waiting for a drive. It then goes on unheeded. */
export async function unlessStalled<T>(work: Promise<T>): Promise<T | undefined> {
  let timer: NodeJS.Timeout | undefined
  const stall = new Promise<undefined>(resolve => {
    timer = setInterval(() => isWaitingForDrive(STALLED_MS) && resolve(undefined), STALLED_MS / 4)
  })
  return Promise.race([work, stall]).finally(() => clearInterval(timer))
}

/** Node cannot exit while a thread of its pool waits. */
export function isWaitingForDrive(leastMs = 0): boolean {
  return [...drives.values()].some(drive => drive.silenceMs > leastMs)
}
