import { closeSync, constants, fstatSync, openSync, readSync, type Stats } from 'node:fs'
import { LRUCache } from 'lru-cache'
import { causeOf, codeOf, damaged, RetroError } from './errors.js'
import type { ByteSource } from './source.js'

const MOST_OPEN = 64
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

/** It goes by ctime, which a writer cannot set back. */
function isUnchanged(seen: Stats, now: Stats): boolean {
  // Some FUSE file systems report no links, and give a file a new inode number at will.
  const isSameFile = seen.nlink === 0 || (now.nlink > 0 && now.ino === seen.ino)
  return isSameFile && now.size === seen.size && now.ctimeMs === seen.ctimeMs
}

/** Any number of files on disk, served through a few descriptors. */
export class DiskFiles {
  private readonly descriptors = new LRUCache<ByteSource, number>({
    max: MOST_OPEN,
    dispose: descriptor => closeSync(descriptor),
  })

  /** The file as it was at `seen`. Once it differs, every read fails. */
  source(path: Buffer, seen: Stats): ByteSource {
    const { size } = seen
    const source: ByteSource = {
      size,
      // Synchronous on purpose: a hop through the thread pool costs more than a cached read.
      readInto: (target, offset) => {
        try {
          const descriptor = this.descriptorOf(source, path)
          const isComplete = readFully(descriptor, target, offset)
          // Checked after the read, so that no change can slip in between.
          if (!isComplete || !isUnchanged(seen, fstatSync(descriptor))) {
            throw damaged('the source file has changed or gone since it was opened')
          }
        } catch (error) {
          throw diskError(error)
        }
      },
    }
    return source
  }

  close(): void {
    this.descriptors.clear()
  }

  private descriptorOf(source: ByteSource, path: Buffer): number {
    let descriptor = this.descriptors.get(source)
    if (descriptor === undefined) {
      descriptor = openSync(path, OPEN_FLAGS)
      this.descriptors.set(source, descriptor)
    }
    return descriptor
  }
}
