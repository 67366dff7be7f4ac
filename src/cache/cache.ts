/**
 * What a tree keeps in memory, and for how long. Unpacked and encoded bytes share one LRU that is
 * bounded in bytes, and go to spill files if they do not fit. Directories inside archives have an
 * LRU of their own. Formats reach all this through a `CacheStore`.
 */
import { LRUCache } from 'lru-cache'
import { DirectoryCache } from './directory-cache.js'
import type { SpillFile } from './spill-file.js'

/** With less, not even a video's current frame would stay, and every read would start over. */
const MIN_BYTES = 2 ** 20
/** The rest is left for what has been evicted and waits for the garbage collector. */
const USED_SHARE = 7 / 8
const OVERHEAD_BYTES = 400
const SCRATCH_BYTES = 8 * 2 ** 20
const MAX_SCRATCH_VALUES = 16
const MAX_SPILL_FILES = 128
const MAX_SPILL_BYTES = 4 * 2 ** 30

/** Keys are no objects, so that an item keeps nothing alive but its own value. */
export type Key = number | string

interface Item<T> {
  /** The store that made it, by which `clear` finds it. */
  owner: object
  value: T
}

let lastKey = 0

export function newKey(): number {
  lastKey++
  return lastKey
}

export class Cache {
  readonly directories: DirectoryCache
  private readonly memory: LRUCache<Key, Item<object>>
  /** How much of `memory` may be used. */
  private capacity: number
  /** Scratch values are many small objects, which would slow the garbage collector if they stayed. */
  private readonly scratch = new LRUCache<Key, Item<object>>({
    maxSize: SCRATCH_BYTES,
    max: MAX_SCRATCH_VALUES,
  })
  private readonly disk = new LRUCache<Key, Item<SpillFile>>({
    max: MAX_SPILL_FILES,
    maxSize: MAX_SPILL_BYTES,
    dispose: ({ value }) => value.close(),
  })

  constructor(maxBytes: number) {
    this.capacity = Math.max(Math.floor(maxBytes * USED_SHARE), MIN_BYTES)
    this.memory = new LRUCache({ maxSize: this.capacity })
    this.directories = new DirectoryCache(maxBytes)
  }

  fits(bytes: number): boolean {
    return bytes + OVERHEAD_BYTES <= this.memory.maxSize
  }

  get(key: Key): object | undefined {
    return this.memory.get(key)?.value
  }

  set(owner: object, key: Key, value: object, bytes: number): void {
    const { memory } = this
    memory.set(key, { owner, value }, { size: Math.ceil(bytes) + OVERHEAD_BYTES })
    while (memory.calculatedSize > this.capacity && memory.size > 1) memory.pop()
  }

  delete(key: Key): void {
    this.memory.delete(key)
  }

  getScratch(key: Key): object | undefined {
    return this.scratch.get(key)?.value ?? this.get(key)
  }

  setScratch(owner: object, key: Key, value: object, bytes: number): void {
    const size = Math.ceil(bytes) + OVERHEAD_BYTES
    if (size > SCRATCH_BYTES) this.set(owner, key, value, bytes)
    else this.scratch.set(key, { owner, value }, { size })
  }

  deleteScratch(key: Key): void {
    if (!this.scratch.delete(key)) this.delete(key)
  }

  getSpilled(key: Key): SpillFile | undefined {
    return this.disk.get(key)?.value
  }

  setSpilled(owner: object, key: Key, file: SpillFile): void {
    this.disk.set(key, { owner, value: file }, { size: file.size + 1 })
  }

  /** Makes up for memory that is used for the tree outside the cache, down to a quarter of its size. */
  shrinkBy(bytes: number): void {
    this.capacity = Math.max(this.memory.maxSize / 4, MIN_BYTES, this.capacity - bytes)
  }

  /** Frees what one store has made, or else everything. */
  clear(owner?: object): void {
    for (const lru of [this.memory, this.scratch, this.disk]) {
      const items = [...lru.entries()].filter(([, item]) => !owner || item.owner === owner)
      for (const [key] of items) lru.delete(key)
    }
    this.directories.clear(owner)
  }
}
