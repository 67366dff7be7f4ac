/** Any number of files on disk, served through a few descriptors. */
import { closeSync, constants, fstatSync, openSync, readSync, type Stats } from 'node:fs'
import { type FileHandle, open } from 'node:fs/promises'
import { LRUCache } from 'lru-cache'
import type { MaybePromise } from '../io/tasks.js'
import { type SlowDrive, slowDriveOf } from './drives.js'
import { bytesOfPath, type HostPath } from './host-path.js'

const MAX_OPEN = 64
/** An open file keeps its disk space after it is deleted, and keeps its drive from being unmounted. */
const IDLE_MS = 1000
// A file swapped for a pipe must not block us, and one swapped for a link must not lead elsewhere.
const OPEN_FLAGS = constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOFOLLOW

export interface OpenFile {
  /** Fills `target`, and gives the file's state after the read, or nothing if the file ended early. */
  read(target: Buffer, offset: number): MaybePromise<Stats | undefined>
  close(): void
}

class LocalFile implements OpenFile {
  private readonly descriptor: number

  constructor(path: HostPath) {
    this.descriptor = openSync(bytesOfPath(path), OPEN_FLAGS)
  }

  read(target: Buffer, offset: number): Stats | undefined {
    for (let done = 0; done < target.length;) {
      const count = readSync(this.descriptor, target, done, target.length - done, offset + done)
      if (count === 0) return undefined
      done += count
    }
    return fstatSync(this.descriptor)
  }

  close(): void {
    try {
      closeSync(this.descriptor)
    } catch {
      // Nothing was written, so nothing is lost.
    }
  }
}

/** A file on a drive that may stall. It is closed only once its readers are done. */
class SlowFile implements OpenFile {
  private handle: Promise<FileHandle> | undefined
  private readsDone: Promise<unknown> = Promise.resolve()

  constructor(
    private readonly path: HostPath,
    private readonly drive: SlowDrive,
  ) {}

  read(target: Buffer, offset: number): Promise<Stats | undefined> {
    const reading = this.drive.run(async () => {
      this.handle ??= open(bytesOfPath(this.path), OPEN_FLAGS)
      const handle = await this.handle
      for (let done = 0; done < target.length;) {
        const { bytesRead } = await handle.read(target, done, target.length - done, offset + done)
        if (bytesRead === 0) return undefined
        done += bytesRead
      }
      return handle.stat()
    })
    this.readsDone = Promise.allSettled([this.readsDone, reading]).then(() => {})
    return reading
  }

  close(): void {
    const close = async (): Promise<void> => (await this.handle)?.close()
    this.readsDone.then(() => this.drive.run(close)).catch(() => {})
  }
}

export class Descriptors {
  private readonly files = new LRUCache<object, { file: OpenFile; wasUsed: boolean }>({
    max: MAX_OPEN,
    dispose: ({ file }) => file.close(),
  })
  private sweep: NodeJS.Timeout | undefined

  /** The open file of `user`, which is opened if need be. */
  open(user: object, path: HostPath): OpenFile {
    const kept = this.files.get(user)
    if (kept) {
      kept.wasUsed = true
      return kept.file
    }
    const drive = slowDriveOf(path)
    const file = drive ? new SlowFile(path, drive) : new LocalFile(path)
    this.files.set(user, { file, wasUsed: true })
    this.sweep ??= setInterval(() => this.closeIdle(), IDLE_MS).unref()
    return file
  }

  close(user: object): void {
    this.files.delete(user)
  }

  closeAll(): void {
    this.files.clear()
    clearInterval(this.sweep)
    this.sweep = undefined
  }

  private closeIdle(): void {
    for (const [user, kept] of [...this.files.entries()]) {
      if (!kept.wasUsed) this.close(user)
      kept.wasUsed = false
    }
    if (this.files.size === 0) this.closeAll()
  }
}
