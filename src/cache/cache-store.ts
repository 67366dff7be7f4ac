/** The `Store` that formats are given: a part of the cache that can be cleared by itself. */
import type { ByteSource } from '../io/source.js'
import type { Scratch, Slots, Store } from '../io/store.js'
import type { MaybePromise } from '../io/tasks.js'
import { type Cache, newKey } from './cache.js'
import { CachedBytes, ReadOnceBytes, SpooledBytes } from './cached-bytes.js'

class CachedScratch<T extends object> implements Scratch<T> {
  private readonly key = newKey()

  constructor(
    private readonly store: CacheStore,
    private readonly bytes: number,
    private readonly make: () => Promise<T>,
  ) {}

  get(): MaybePromise<T> {
    const { store, key } = this
    const kept = store.cache.getScratch(key) as T | undefined
    if (kept) return kept
    return this.make().then(value => {
      store.cache.setScratch(store, key, value, this.bytes)
      return value
    })
  }

  evict(): void {
    this.store.cache.deleteScratch(this.key)
  }
}

export class CacheStore implements Store {
  /** Clearing searches the whole cache, which a store that was never used can do without. */
  private wasUsed = false

  constructor(private readonly shared: Cache) {}

  get cache(): Cache {
    this.wasUsed = true
    return this.shared
  }

  bytes(size: number, make: () => Promise<Buffer>, start?: ByteSource['start']): ByteSource {
    return new CachedBytes(this, size, make, start)
  }

  readOnce(size: number, make: () => Promise<Buffer>): ByteSource {
    return new ReadOnceBytes(this, size, make, undefined)
  }

  spool(
    size: number,
    produce: () => AsyncIterable<Buffer>,
    start?: ByteSource['start'],
  ): ByteSource {
    return new SpooledBytes(this, size, produce, start)
  }

  async spoolAll(produce: () => AsyncIterable<Buffer>): Promise<ByteSource> {
    const bytes = new SpooledBytes(this, 0, produce, undefined)
    bytes.size = (await bytes.file()).size
    return bytes
  }

  slots<T extends object>(bytesOf: (value: T) => number): Slots<T> {
    const prefix = newKey()
    return {
      get: number => this.cache.get(`${prefix}/${number}`) as T | undefined,
      set: (number, value) => this.cache.set(this, `${prefix}/${number}`, value, bytesOf(value)),
    }
  }

  scratch<T extends object>(bytes: number, make: () => Promise<T>): Scratch<T> {
    return new CachedScratch(this, bytes, make)
  }

  clear(): void {
    if (this.wasUsed) this.shared.clear(this)
  }
}
