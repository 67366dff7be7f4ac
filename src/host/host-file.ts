import type { Stats } from 'node:fs'
import { crc32 } from 'node:zlib'
import { asRetroError, codeOf, Failure } from '../io/errors.js'
import { inGroups } from '../io/numbers.js'
import type { ByteSource } from '../io/source.js'
import { andThen, type MaybePromise } from '../io/tasks.js'
import { isMissing } from './calls.js'
import type { Descriptors } from './descriptors.js'
import type { HostPath } from './host-path.js'

/** The first reads of a file take in its header and index, on which all the others rely. */
const MAX_SAMPLES = 64
const MAX_SAMPLE_BYTES = 16 * 1024
const NO_SAMPLES: readonly number[] = []

/** The file is no longer the one that the tree was made from. */
export class SourceChanged extends Failure {
  /** A file that has only gone may come back. */
  constructor(isLasting: boolean) {
    super('the source file has changed or gone since it was opened', 'EIO', isLasting)
  }
}

/** One version of a file on disk. It serves that version's bytes, or fails. */
export class HostFile implements ByteSource {
  readonly size: number
  private readonly mtimeMs: number
  /** Some FUSE file systems report no links, and give a file a new inode number at will. */
  private readonly hasLinks: boolean
  private readonly inode: number
  private readonly ctimeMs: number
  /** Another inode number and ctime, under which the content was found to be the same. */
  private comparedUnder: string | undefined
  /** An offset, a length and a CRC for each of the first reads. */
  private samples = NO_SAMPLES

  constructor(
    private readonly descriptors: Descriptors,
    readonly path: HostPath,
    stats: Stats,
    /** Whether a reader that has the file open may go on after it was deleted or replaced. */
    private readonly outlivesName: boolean,
  ) {
    this.size = stats.size
    this.mtimeMs = stats.mtimeMs
    this.hasLinks = stats.nlink > 0
    this.inode = stats.ino
    this.ctimeMs = stats.ctimeMs
  }

  /** Whether nothing at all has happened to the file since it was first seen. */
  isUntouched(stats: Stats): boolean {
    const isSameFile = stats.ino === this.inode || !this.hasLinks
    return isSameFile && stats.ctimeMs === this.ctimeMs && this.hasSizeAndDate(stats)
  }

  readInto(target: Buffer, offset: number): MaybePromise<void> {
    try {
      return this.read(target, offset)?.catch(error => this.readAgain(target, offset, error))
    } catch (error) {
      return this.readAgain(target, offset, error)
    }
  }

  private read(target: Buffer, offset: number): MaybePromise<void> {
    const file = this.descriptors.open(this, this.path)
    // The state is checked after the read, so that no change can slip in between.
    return andThen(file.read(target, offset), stats => {
      if (!stats || !this.hasSizeAndDate(stats)) throw new SourceChanged(true)
      if (this.hasLinks && stats.nlink === 0 && !this.outlivesName) throw new SourceChanged(false)
      const isSame = this.isUntouched(stats) || this.comparedUnder === this.stampOf(stats)
      return andThen(isSame ? undefined : this.compareSamples(stats), () =>
        this.addSample(target, offset),
      )
    })
  }

  /** A descriptor dies with its drive, and others may have used up the last ones. Opening anew cures both. */
  private async readAgain(target: Buffer, offset: number, first: unknown): Promise<void> {
    if (codeOf(first) === 'EMFILE' || codeOf(first) === 'ENFILE') this.descriptors.closeAll()
    else this.descriptors.close(this)
    try {
      await this.read(target, offset)
    } catch (error) {
      this.descriptors.close(this)
      throw isMissing(error) ? new SourceChanged(false) : asRetroError(error)
    }
  }

  /** chmod, chown and a new hard link change the ctime, but so does a writer that sets the date back. */
  private async compareSamples(stats: Stats): Promise<void> {
    for (const [offset, length, crc] of inGroups(this.samples, 3)) {
      const bytes = Buffer.allocUnsafe(length!)
      const isWhole = await this.descriptors.open(this, this.path).read(bytes, offset!)
      if (!isWhole || crc32(bytes) !== crc) throw new SourceChanged(true)
    }
    this.comparedUnder = this.stampOf(stats)
  }

  private addSample(bytes: Buffer, offset: number): void {
    if (bytes.length === 0 || this.samples.length >= 3 * MAX_SAMPLES) return
    const sample = bytes.subarray(0, MAX_SAMPLE_BYTES)
    // Unlike push, concat reserves no spare capacity, and most files are read once or twice.
    this.samples = this.samples.concat(offset, sample.length, crc32(sample))
  }

  private hasSizeAndDate(stats: Stats): boolean {
    return stats.size === this.size && stats.mtimeMs === this.mtimeMs
  }

  private stampOf(stats: Stats): string {
    return [this.hasLinks && stats.ino, stats.ctimeMs].join()
  }
}
