import { LRUCache } from 'lru-cache'
import { isDamage } from '../io/errors.js'
import type { ByteSource } from '../io/source.js'
import type { Shelf, Store } from '../io/store.js'
import { TemporaryFile } from '../io/temporary-file.js'

/** With less, not even a video's current frame would stay, and every read would start over. */
const LEAST_BYTES = 2 ** 20
/** The rest is room for what has been dropped and waits for the garbage collector. */
const KEPT_SHARE = 7 / 8
const BOOKKEEPING_BYTES = 256
/** Anything smaller is over in a few reads, so making it again stays cheap. */
const LEAST_SPILL_BYTES = 512 * 1024
const MOST_SPILL_FILES = 128
const MOST_SPILL_BYTES = 4 * 2 ** 30

interface Tiers {
  memory: LRUCache<object | string, object>
  disk: LRUCache<object, TemporaryFile>
}

function copyPadded(bytes: Buffer, target: Buffer, offset: number): void {
  const copied = offset < bytes.length ? bytes.copy(target, 0, offset) : 0
  if (copied < target.length) target.fill(0, copied)
}

/** Bytes that are made once for all who wait for them. Damage is remembered. */
abstract class SharedBytes<Made> implements ByteSource {
  private making: Promise<Made> | undefined

  constructor(
    protected readonly tiers: Tiers,
    readonly size: number,
  ) {}

  abstract readInto(target: Buffer, offset: number): void | Promise<void>

  protected share(make: () => Promise<Made>): Promise<Made> {
    if (this.making) return this.making
    const making = (this.making = make())
    const forget = (error?: unknown): void => {
      if (!isDamage(error)) this.making = undefined
    }
    making.then(() => forget(), forget)
    return making
  }

  protected async spill(chunks: AsyncIterable<Buffer> | Buffer[]): Promise<TemporaryFile> {
    const file = new TemporaryFile()
    try {
      for await (const chunk of chunks) file.append(chunk)
    } catch (error) {
      file.close()
      throw error
    }
    this.tiers.disk.set(this, file, { size: file.size + 1 })
    return file
  }
}

class CachedBytes extends SharedBytes<Buffer> {
  private wasMade = false

  constructor(
    tiers: Tiers,
    size: number,
    private readonly make: () => Promise<Buffer>,
    readonly start: ByteSource['start'],
  ) {
    super(tiers, size)
  }

  readInto(target: Buffer, offset: number): void | Promise<void> {
    const held = this.held()
    if (held) return copyPadded(held, target, offset)
    const spilled = this.tiers.disk.get(this)
    if (spilled) return spilled.readInto(target, offset)
    return this.load(this.wasMade && offset > 0).then(bytes => copyPadded(bytes, target, offset))
  }

  async whole(): Promise<Buffer> {
    const spilled = this.tiers.disk.get(this)
    if (!spilled) return this.held() ?? this.load(false)
    const bytes = Buffer.allocUnsafe(spilled.size)
    spilled.readInto(bytes, 0)
    return bytes
  }

  private held(): Buffer | undefined {
    return this.tiers.memory.get(this) as Buffer | undefined
  }

  /** What cannot stay in memory while it is read goes to disk, or each read would make it anew. */
  private load(wasDroppedMidRead: boolean): Promise<Buffer> {
    return this.share(async () => {
      const bytes = await this.make()
      const size = bytes.length + BOOKKEEPING_BYTES
      const { memory } = this.tiers
      this.wasMade = true
      if (size > memory.maxSize) await this.spill([bytes])
      else if (wasDroppedMidRead && size > LEAST_SPILL_BYTES) {
        await this.spill([bytes]).catch(() => memory.set(this, bytes, { size }))
      } else memory.set(this, bytes, { size })
      return bytes
    })
  }
}

class SpooledBytes extends SharedBytes<TemporaryFile> {
  constructor(
    tiers: Tiers,
    size: number,
    private readonly produce: () => AsyncIterable<Buffer>,
    readonly start: ByteSource['start'],
  ) {
    super(tiers, size)
  }

  async readInto(target: Buffer, offset: number): Promise<void> {
    const file = this.tiers.disk.get(this) ?? (await this.share(() => this.spill(this.produce())))
    file.readInto(target, offset)
  }
}

/** The one LRU of a tree, bounded in bytes, with temporary files for what does not fit. */
export class Cache implements Store {
  private readonly tiers: Tiers
  private shelves = 0

  constructor(mostBytes: number) {
    this.tiers = {
      memory: new LRUCache({ maxSize: Math.max(Math.floor(mostBytes * KEPT_SHARE), LEAST_BYTES) }),
      disk: new LRUCache({
        max: MOST_SPILL_FILES,
        maxSize: MOST_SPILL_BYTES,
        dispose: file => file.close(),
      }),
    }
  }

  bytes(size: number, make: () => Promise<Buffer>, start?: ByteSource['start']): ByteSource {
    return new CachedBytes(this.tiers, size, make, start)
  }

  spool(
    size: number,
    produce: () => AsyncIterable<Buffer>,
    start?: ByteSource['start'],
  ): ByteSource {
    return new SpooledBytes(this.tiers, size, produce, start)
  }

  shelf<T extends object>(bytesOf: (value: T) => number): Shelf<T> {
    const shelf = this.shelves++
    const { memory } = this.tiers
    return {
      get: key => memory.get(`${shelf}/${key}`) as T | undefined,
      set(key, value) {
        memory.set(`${shelf}/${key}`, value, { size: bytesOf(value) + BOOKKEEPING_BYTES })
      },
    }
  }

  clear(): void {
    this.tiers.memory.clear()
    this.tiers.disk.clear()
  }
}
