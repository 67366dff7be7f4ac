/** The kernel reads a directory in several requests, by offset. This keeps the listing still in between. */
import type { DirectoryNode, Listing } from '../../../src/vfs/nodes.js'

/** A listing that is older may no longer be true, so the kernel must not cache its nodes. */
const FRESH_MS = 1000

export interface Snapshot {
  listing: Listing
  isFresh: boolean
  /** The kernel has cached a part of an incomplete listing, and must be told to drop it. */
  spoilsCache: boolean
}

export class OpenDirectories {
  /** By handle. A directory that the kernel has opened by itself has none, and goes by minus its node id. */
  private readonly kept = new Map<number, { listing: Listing; takenAt: number }>()
  private lastHandle = 0

  open(): number {
    this.lastHandle++
    return this.lastHandle
  }

  close(handle: number): void {
    this.kept.delete(handle)
  }

  async read(
    directory: DirectoryNode,
    nodeId: number,
    handle: number,
    offset: number,
  ): Promise<Snapshot> {
    const key = handle || -nodeId
    const kept = this.kept.get(key)
    const spoilsCache = handle === 0 && kept !== undefined
    if (kept && offset > 0) {
      return {
        listing: kept.listing,
        isFresh: performance.now() - kept.takenAt < FRESH_MS,
        spoilsCache,
      }
    }
    const listing = await directory.list()
    // Without a handle the tree is not watched, so a complete listing is the same every time.
    if (handle !== 0 || listing.failure) this.kept.set(key, { listing, takenAt: performance.now() })
    else this.kept.delete(key)
    return { listing, isFresh: true, spoilsCache }
  }
}
