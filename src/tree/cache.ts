import { LRUCache } from 'lru-cache'
import { isDamage } from '../io/errors.js'
import type { ByteSource } from '../io/source.js'
import type { Slots, Store } from '../io/store.js'
import { TemporaryFile } from '../io/temporary-file.js'

/** With less, not even a video's current frame would stay, and every read would start over. */
const MIN_BYTES = 2 ** 20
/** The rest is room for what has been dropped and waits for the garbage collector. */
const KEPT_SHARE = 7 / 8
const BOOKKEEPING_BYTES = 400
/** Anything smaller is over in a few reads, so making it again stays cheap. */
const MIN_SPILL_BYTES = 512 * 1024
const WORKBENCH_BYTES = 8 * 2 ** 20
const MAX_ON_WORKBENCH = 64
const MAX_SPILL_FILES = 128
const MAX_SPILL_BYTES = 4 * 2 ** 30

/** Keys are numbers, so that an entry keeps nothing alive but its own bytes. */
type Key = number | string

interface Tiers {
  memory: LRUCache<Key, { owner: Cache; value: object }>
  /** How much of `memory` may be used. */
  room: number
  /** Many small objects, which would slow every collection of garbage if they stayed. */
  workbench: LRUCache<Key, { owner: Cache; value: object }>
  disk: LRUCache<Key, { owner: Cache; value: TemporaryFile }>
}

let lastKey = 0

function copyPadded(bytes: Buffer, target: Buffer, offset: number): void {
  const copied = offset < bytes.length ? bytes.copy(target, 0, offset) : 0
  if (copied < target.length) target.fill(0, copied)
}

/** Small buffers are slices of Node's pool, all of which they would keep. */
function standingAlone(bytes: Buffer): Buffer {
  if (bytes.buffer.byteLength <= 1.25 * bytes.length + 1024) return bytes
  const copy = Buffer.allocUnsafeSlow(bytes.length)
  bytes.copy(copy)
  return copy
}

/** Bytes that are made once for all who wait for them. Damage is remembered. */
abstract class SharedBytes<Made> implements ByteSource {
  protected readonly key = ++lastKey
  protected making: Promise<Made> | undefined

  constructor(
    protected readonly cache: Cache,
    readonly size: number,
    readonly start: ByteSource['start'],
  ) {}

  abstract readInto(target: Buffer, offset: number): void | Promise<void>

  protected spilled(): TemporaryFile | undefined {
    return this.cache.tiers.disk.get(this.key)?.value
  }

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
    this.cache.tiers.disk.set(this.key, { owner: this.cache, value: file }, { size: file.size + 1 })
    return file
  }
}

class CachedBytes extends SharedBytes<Buffer> {
  private wasMade = false

  constructor(
    cache: Cache,
    size: number,
    protected readonly make: () => Promise<Buffer>,
    start: ByteSource['start'],
  ) {
    super(cache, size, start)
  }

  readInto(target: Buffer, offset: number): void | Promise<void> {
    const held = this.held()
    if (held) return copyPadded(held, target, offset)
    const spilled = this.spilled()
    if (spilled) return spilled.readInto(target, offset)
    return this.load(this.wasMade && offset > 0).then(bytes => copyPadded(bytes, target, offset))
  }

  async whole(): Promise<Buffer> {
    const held = this.held()
    const spilled = held ? undefined : this.spilled()
    if (!spilled) return held ?? this.load(false)
    const bytes = Buffer.allocUnsafe(spilled.size)
    spilled.readInto(bytes, 0)
    return bytes
  }

  protected held(): Buffer | undefined {
    return this.cache.tiers.memory.get(this.key)?.value as Buffer | undefined
  }

  /** What cannot stay in memory while it is read goes to disk, or each read would make it anew. */
  private load(wasDroppedMidRead: boolean): Promise<Buffer> {
    return this.share(async () => {
      const bytes = standingAlone(await this.make())
      const size = bytes.buffer.byteLength
      const keep = (): void => this.cache.keep(this.key, bytes, size)
      this.wasMade = true
      if (size + BOOKKEEPING_BYTES > this.cache.tiers.memory.maxSize) await this.spill([bytes])
      else if (wasDroppedMidRead && size > MIN_SPILL_BYTES) await this.spill([bytes]).catch(keep)
      else keep()
      return bytes
    })
  }
}

class PassingBytes extends CachedBytes {
  override readInto(target: Buffer, offset: number): void | Promise<void> {
    if (target.length < this.size || this.making) return super.readInto(target, offset)
    const held = this.held()
    if (!held) return this.share(this.make).then(bytes => copyPadded(bytes, target, 0))
    copyPadded(held, target, 0)
    this.cache.tiers.memory.delete(this.key)
  }
}

class SpooledBytes extends SharedBytes<TemporaryFile> {
  constructor(
    cache: Cache,
    size: number,
    private readonly produce: () => AsyncIterable<Buffer>,
    start: ByteSource['start'],
  ) {
    super(cache, size, start)
  }

  async readInto(target: Buffer, offset: number): Promise<void> {
    const file = this.spilled() ?? (await this.share(() => this.spill(this.produce())))
    file.readInto(target, offset)
  }
}

function newTiers(mostBytes: number): Tiers {
  const room = Math.max(Math.floor(mostBytes * KEPT_SHARE), MIN_BYTES)
  return {
    memory: new LRUCache({ maxSize: room }),
    room,
    workbench: new LRUCache({ maxSize: WORKBENCH_BYTES, max: MAX_ON_WORKBENCH }),
    disk: new LRUCache({
      max: MAX_SPILL_FILES,
      maxSize: MAX_SPILL_BYTES,
      dispose: ({ value }) => value.close(),
    }),
  }
}

/** The one LRU of a tree, bounded in bytes, with temporary files for what does not fit. */
export class Cache implements Store {
  readonly tiers: Tiers
  private isEmpty = true

  /** Given another cache, it is a part of that one which can be cleared by itself. */
  constructor(within: number | Cache) {
    this.tiers = typeof within === 'number' ? newTiers(within) : within.tiers
  }

  bytes(size: number, make: () => Promise<Buffer>, start?: ByteSource['start']): ByteSource {
    this.isEmpty = false
    return new CachedBytes(this, size, make, start)
  }

  readOnce(size: number, make: () => Promise<Buffer>): ByteSource {
    this.isEmpty = false
    return new PassingBytes(this, size, make, undefined)
  }

  spool(
    size: number,
    produce: () => AsyncIterable<Buffer>,
    start?: ByteSource['start'],
  ): ByteSource {
    this.isEmpty = false
    return new SpooledBytes(this, size, produce, start)
  }

  slots<T extends object>(bytesOf: (value: T) => number): Slots<T> {
    const shelf = ++lastKey
    const keyOf = (number: number): Key => (number === 0 ? shelf : `${shelf}/${number}`)
    this.isEmpty = false
    return {
      get: number => this.tiers.memory.get(keyOf(number))?.value as T | undefined,
      set: (number, value) => this.keep(keyOf(number), value, bytesOf(value)),
    }
  }

  workbench<T extends object>(bytesOf: (value: T) => number): Slots<T> {
    const shelf = this.slots(bytesOf)
    const { workbench } = this.tiers
    const own = ++lastKey
    return {
      get: number =>
        (workbench.get(`${own}/${number}`)?.value as T | undefined) ?? shelf.get(number),
      set: (number, value) => {
        const size = Math.ceil(bytesOf(value)) + BOOKKEEPING_BYTES
        workbench.set(`${own}/${number}`, { owner: this, value }, { size })
        if (size > WORKBENCH_BYTES) shelf.set(number, value)
      },
    }
  }

  /** Gives up room to what others keep for this tree, down to a quarter. */
  yieldRoom(bytes: number): void {
    const { tiers } = this
    tiers.room = Math.max(tiers.memory.maxSize / 4, MIN_BYTES, tiers.room - bytes)
  }

  keep(key: Key, value: object, size: number): void {
    const { memory, room } = this.tiers
    memory.set(key, { owner: this, value }, { size: Math.ceil(size) + BOOKKEEPING_BYTES })
    while (memory.calculatedSize > room && memory.size > 1) memory.pop()
  }

  clearOwn(): void {
    for (const tier of this.isEmpty
      ? []
      : [this.tiers.memory, this.tiers.workbench, this.tiers.disk]) {
      const own = [...tier.entries()].filter(([, { owner }]) => owner === this)
      for (const [key] of own) tier.delete(key)
    }
  }

  clear(): void {
    this.tiers.memory.clear()
    this.tiers.workbench.clear()
    this.tiers.disk.clear()
  }
}
