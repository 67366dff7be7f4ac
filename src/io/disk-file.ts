import { closeSync, constants, fstatSync, openSync, readSync, type Stats } from 'node:fs'
import { type FileHandle, open } from 'node:fs/promises'
import { LRUCache } from 'lru-cache'
import { type SlowDrive, slowDriveOf } from './drives.js'
import { causeOf, codeOf, damaged, RetroError } from './errors.js'
import type { ByteSource } from './source.js'
import { once } from './tasks.js'

const MAX_OPEN = 64
// A file swapped for a pipe must not block us, and one swapped for a link must not lead elsewhere.
const OPEN_FLAGS = constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOFOLLOW

/** Reads until `target` is full or the file ends, and tells which. */
export function readFully(descriptor: number, target: Buffer, offset: number): boolean {
  for (let done = 0; done < target.length;) {
    const count = readSync(descriptor, target, done, target.length - done, offset + done)
    if (count === 0) return false
    done += count
  }
  return true
}

/** A failed call on a source file or folder, as our own error. */
export function diskError(error: unknown): RetroError {
  if (error instanceof RetroError) return error
  return new RetroError(codeOf(error) === 'EACCES' ? 'EACCES' : 'EIO', causeOf(error))
}

const hasSamePermissions = (a: Stats, b: Stats): boolean =>
  a.mode === b.mode && a.uid === b.uid && a.gid === b.gid

/** It goes by ctime, which a writer cannot set back, unless new permissions explain that. */
function isUnchanged(seen: Stats, now: Stats): boolean {
  // Some FUSE file systems report no links, and give a file a new inode number at will.
  const isSameFile = seen.nlink === 0 || (now.nlink > 0 && now.ino === seen.ino)
  const isUntouched =
    now.ctimeMs === seen.ctimeMs || (now.mtimeMs === seen.mtimeMs && !hasSamePermissions(seen, now))
  return isSameFile && now.size === seen.size && isUntouched
}

interface OpenFile {
  close(): void
}

class LocalFile implements OpenFile {
  readonly descriptor: number

  constructor(path: Buffer) {
    this.descriptor = openSync(path, OPEN_FLAGS)
  }

  close(): void {
    closeSync(this.descriptor)
  }
}

/** It is closed only once its readers are done. */
class SlowFile implements OpenFile {
  private readonly opened: () => Promise<FileHandle>
  private lastRead: Promise<unknown> = Promise.resolve()
  private handle: FileHandle | undefined

  constructor(
    path: Buffer,
    private readonly drive: SlowDrive,
  ) {
    this.opened = once(async () => (this.handle = await open(path, OPEN_FLAGS)))
  }

  /** Gives the file's state after the read, or nothing if it has ended early. */
  read(target: Buffer, offset: number): Promise<Stats | undefined> {
    const reading = this.drive.run(async () => {
      const handle = await this.opened()
      for (let done = 0; done < target.length;) {
        const { bytesRead } = await handle.read(target, done, target.length - done, offset + done)
        if (bytesRead === 0) return undefined
        done += bytesRead
      }
      return handle.stat()
    })
    this.lastRead = Promise.allSettled([this.lastRead, reading]).then(() => {})
    return reading
  }

  close(): void {
    this.lastRead.then(() => this.drive.run(async () => this.handle?.close())).catch(() => {})
  }
}

/** A file as it was when it was seen. Once it differs, every read fails. */
class DiskFile implements ByteSource {
  readonly size: number

  constructor(
    private readonly open: LRUCache<DiskFile, OpenFile>,
    private readonly path: Buffer,
    private seen: Stats,
    private readonly drive: SlowDrive | undefined,
  ) {
    this.size = seen.size
  }

  readInto(target: Buffer, offset: number): void | Promise<void> {
    try {
      let file = this.open.get(this) as LocalFile | SlowFile | undefined
      if (!file) {
        this.open.set(
          this,
          (file = this.drive ? new SlowFile(this.path, this.drive) : new LocalFile(this.path)),
        )
      }
      if (file instanceof SlowFile) {
        return file.read(target, offset).then(
          now => this.confirm(now),
          (error: unknown) => Promise.reject(diskError(error)),
        )
      }
      // Checked after the read, so that no change can slip in between.
      this.confirm(
        readFully(file.descriptor, target, offset) ? fstatSync(file.descriptor) : undefined,
      )
    } catch (error) {
      throw diskError(error)
    }
  }

  private confirm(now: Stats | undefined): void {
    if (!now || !isUnchanged(this.seen, now)) {
      throw damaged('the source file has changed or gone since it was opened')
    }
    if (now.ctimeMs !== this.seen.ctimeMs) this.seen = now
  }
}

/** Any number of files on disk, served through a few descriptors. */
export class DiskFiles {
  private readonly open = new LRUCache<DiskFile, OpenFile>({
    max: MAX_OPEN,
    dispose: file => file.close(),
  })

  source(path: Buffer, seen: Stats): ByteSource {
    return new DiskFile(this.open, path, seen, slowDriveOf(path))
  }

  close(): void {
    this.open.clear()
  }
}
