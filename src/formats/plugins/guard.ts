import {
  asRetroError,
  causeOf,
  damaged,
  Failure,
  isDamage,
  isTransient,
  type RetroError,
} from '../../io/errors.js'
import { checkLimit } from '../../io/limits.js'
import { type ByteSource, readRange } from '../../io/source.js'
import type * as Plugin from '../../plugin/types.js'
import type { FileEntry, Log } from '../format.js'

/** Runs a plug-in's code for one file, and tells whose fault an error is: the bytes', the machine's or the plug-in's. */
export class Guard {
  /** The last trouble with the machine that one of our reads met. The plug-in may have caught it. */
  private trouble: RetroError | undefined
  /** The errors that say all there is to say already. */
  private known: WeakSet<object> | undefined

  constructor(
    private readonly name: string,
    readonly isBuiltIn: boolean,
  ) {}

  /** Throws, as a mistake of the plug-in, unless `isSo`. */
  expect(isSo: boolean, otherwise: string): void {
    if (!isSo) throw this.mistake(otherwise)
  }

  /** A result that was made while a read failed must not be kept. */
  throwIfReadFailed(before?: RetroError): void {
    if (this.trouble !== before) throw this.trouble!
  }

  async run<T>(work: () => T | Promise<T>): Promise<T> {
    const before = this.trouble
    try {
      const result = await work()
      this.throwIfReadFailed(before)
      return result
    } catch (error) {
      this.throwIfReadFailed(before)
      throw this.blame(error)
    }
  }

  /** Converts each of a list's items. One that is wrong is logged, and left out. */
  each<Item, Result>(items: readonly Item[], log: Log, convert: (item: Item) => Result): Result[] {
    return items.flatMap(item => {
      try {
        this.expect(typeof item === 'object' && item !== null, `a list holds ${String(item)}`)
        return [convert(item)]
      } catch (error) {
        log.fault(this.blame(error))
        return []
      }
    })
  }

  /** Damage is told by a property, since the plug-in may have its own copy of this package. */
  blame(error: unknown, isProbe = false): RetroError {
    if (isProbe && this.trouble) return this.trouble
    if (this.known?.has(error as object)) return error as RetroError
    if (isDamage(error)) {
      return this.remember(damaged(this.isBuiltIn ? error.message : this.named(error.message)))
    }
    if (!isProbe && isTransient(error)) {
      return this.remember(new Failure(this.named(causeOf(error))))
    }
    return this.mistake(error instanceof Error ? `${error.name}: ${error.message}` : String(error))
  }

  /** For our own work on the plug-in's behalf, whose errors pass through it as they are. */
  async reading<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work()
    } catch (error) {
      const ours = asRetroError(error)
      if (isTransient(ours)) this.trouble = new Failure(ours.message, ours.code)
      throw this.remember(ours)
    }
  }

  bytesOf(source: ByteSource): Plugin.Bytes {
    return {
      size: source.size,
      read: async (offset, length) => {
        const areWhole = Number.isSafeInteger(offset) && Number.isSafeInteger(length)
        this.expect(areWhole, `it asked to read ${length} bytes at ${offset}`)
        if (offset < 0 || length < 0) throw damaged(`${length} bytes at ${offset} are no range`)
        if (offset + length <= source.size) checkLimit('unpackedBytes', length)
        return length === 0
          ? Buffer.alloc(0)
          : this.reading(() => readRange(source, offset, length))
      },
    }
  }

  fileOf({ name, bytes }: FileEntry): Plugin.File {
    return Object.assign(this.bytesOf(bytes), { name })
  }

  private named(message: string): string {
    return `the plug-in ${this.name}: ${message}`
  }

  /** Trying again would not help, and it says nothing about the copy. */
  private mistake(message: string): RetroError {
    const whole = this.isBuiltIn ? `internal error: ${message}` : this.named(message)
    return this.remember(new Failure(whole, 'EIO', true))
  }

  private remember(error: RetroError): RetroError {
    this.known ??= new WeakSet()
    this.known.add(error)
    return error
  }
}
