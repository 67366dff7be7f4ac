/** Directories inside archives can be built again, so only those used lately stay in memory. */

const MIN_BYTES = 24 * 2 ** 20
/**
 * A directory that was among this many last uses stays, however large it is. A reader that
 * alternates between two large folders would otherwise rebuild one for each request.
 */
const RECENT_USES = 128

export interface Evictable {
  /** What `DirectoryCache.tick` gave at its last use. */
  lastUsed: number
  evict(): void
}

export class DirectoryCache {
  private readonly items = new Map<Evictable, { owner: object; bytes: number }>()
  private readonly maxBytes: number
  private totalBytes = 0
  private uses = 0

  constructor(cacheBytes: number) {
    this.maxBytes = Math.max(MIN_BYTES, cacheBytes / 8)
  }

  /** Counts one use. This is cheaper than keeping a list in order, and is done for every request. */
  tick(): number {
    this.uses++
    return this.uses
  }

  /** Adds a directory or changes its size, and evicts others if the total is then too large. */
  set(owner: object, directory: Evictable, bytes: number): void {
    this.totalBytes += bytes - (this.items.get(directory)?.bytes ?? 0)
    this.items.set(directory, { owner, bytes })
    directory.lastUsed = this.tick()
    if (this.totalBytes <= this.maxBytes) return
    // A quarter is freed at once, so that the sorting is rare.
    for (const oldest of [...this.items.keys()].sort((a, b) => a.lastUsed - b.lastUsed)) {
      if (this.totalBytes <= 0.75 * this.maxBytes || this.uses - oldest.lastUsed < RECENT_USES) {
        break
      }
      this.evict(oldest)
    }
  }

  /** Evicts the directories of one owner, or else all. */
  clear(owner?: object): void {
    for (const [directory, item] of this.items) {
      if (!owner || item.owner === owner) this.evict(directory)
    }
  }

  private evict(directory: Evictable): void {
    this.totalBytes -= this.items.get(directory)!.bytes
    this.items.delete(directory)
    directory.evict()
  }
}
