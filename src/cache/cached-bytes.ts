/** Byte sources that are made on first read, and kept in the cache. `Store` describes each kind. */
import { isDamage } from '../io/errors.js'
import { type ByteSource, readAll } from '../io/source.js'
import { andThen, type MaybePromise } from '../io/tasks.js'
import { type Cache, newKey } from './cache.js'
import { SpillFile } from './spill-file.js'

/** Anything smaller is over in a few reads, so making it again stays cheap. */
const MIN_SPILL_BYTES = 512 * 1024

interface Owner {
  readonly cache: Cache
}

function copyPadded(bytes: Buffer, target: Buffer, offset: number): void {
  const copied = offset < bytes.length ? bytes.copy(target, 0, offset) : 0
  if (copied < target.length) target.fill(0, copied)
}

/** A small buffer is a slice of Node's pool, and would keep the whole pool alive. */
function withOwnMemory(bytes: Buffer): Buffer {
  if (bytes.buffer.byteLength <= 1.25 * bytes.length + 1024) return bytes
  const copy = Buffer.allocUnsafeSlow(bytes.length)
  bytes.copy(copy)
  return copy
}

abstract class SharedBytes<Made> implements ByteSource {
  protected readonly key = newKey()
  protected making: Promise<Made> | undefined

  constructor(
    protected readonly owner: Owner,
    public size: number,
    readonly start: ByteSource['start'],
  ) {}

  abstract readInto(target: Buffer, offset: number): MaybePromise<void>

  /** Runs `make` once for all who wait at the same time. Only damage is remembered afterwards. */
  protected share(make: () => Promise<Made>): Promise<Made> {
    if (this.making) return this.making
    const forget = (error?: unknown): void => {
      if (!isDamage(error)) this.making = undefined
    }
    this.making = make()
    this.making.then(() => forget(), forget)
    return this.making
  }

  protected async spill(chunks: AsyncIterable<Buffer> | Buffer[]): Promise<SpillFile> {
    const file = await SpillFile.of(chunks)
    this.owner.cache.setSpilled(this.owner, this.key, file)
    return file
  }
}

export class CachedBytes extends SharedBytes<Buffer> {
  private wasMade = false

  constructor(
    owner: Owner,
    size: number,
    protected readonly make: () => Promise<Buffer>,
    start: ByteSource['start'],
  ) {
    super(owner, size, start)
  }

  readInto(target: Buffer, offset: number): MaybePromise<void> {
    const cached = this.cached()
    if (cached) return copyPadded(cached, target, offset)
    const spilled = this.owner.cache.getSpilled(this.key)
    if (spilled) return spilled.readInto(target, offset)
    return this.load(this.wasMade && offset > 0).then(bytes => copyPadded(bytes, target, offset))
  }

  async whole(): Promise<Buffer> {
    const cached = this.cached()
    if (cached) return cached
    const spilled = this.owner.cache.getSpilled(this.key)
    return spilled ? readAll(spilled) : this.load(false)
  }

  protected cached(): Buffer | undefined {
    return this.owner.cache.get(this.key) as Buffer | undefined
  }

  /** What cannot stay in memory while it is read goes to disk, or each read would make it anew. */
  private load(wasEvictedMidRead: boolean): Promise<Buffer> {
    return this.share(async () => {
      const { owner, key } = this
      const bytes = withOwnMemory(await this.make())
      const size = bytes.buffer.byteLength
      const keep = (): void => owner.cache.set(owner, key, bytes, size)
      this.wasMade = true
      if (!owner.cache.fits(size)) await this.spill([bytes])
      else if (wasEvictedMidRead && size > MIN_SPILL_BYTES) await this.spill([bytes]).catch(keep)
      else keep()
      return bytes
    })
  }
}

export class ReadOnceBytes extends CachedBytes {
  override readInto(target: Buffer, offset: number): MaybePromise<void> {
    if (target.length < this.size || this.making) return super.readInto(target, offset)
    const cached = this.cached()
    if (!cached) return this.share(this.make).then(bytes => copyPadded(bytes, target, 0))
    copyPadded(cached, target, 0)
    this.owner.cache.delete(this.key)
  }
}

export class SpooledBytes extends SharedBytes<SpillFile> {
  constructor(
    owner: Owner,
    size: number,
    private readonly produce: () => AsyncIterable<Buffer>,
    start: ByteSource['start'],
  ) {
    super(owner, size, start)
  }

  file(): MaybePromise<SpillFile> {
    return this.owner.cache.getSpilled(this.key) ?? this.share(() => this.spill(this.produce()))
  }

  readInto(target: Buffer, offset: number): MaybePromise<void> {
    return andThen(this.file(), file => file.readInto(target, offset))
  }
}
