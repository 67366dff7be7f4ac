import { Cache } from '../cache.js'
import { differ, type Following, type Stamps } from './stamps.js'

/** One state of something that is made from files on disk: an archive, a game, a file's siblings. */
export class Edition {
  private static count = 0

  /** Whatever is made anew gets another. */
  readonly version = ++Edition.count
  readonly store: Cache
  private readonly checks = new Map<unknown, (since: number) => Promise<boolean>>()
  private verdict: { at: number; isOutdated: Promise<boolean> } | undefined

  constructor(
    cache: Cache,
    /** If nothing is followed, nothing is ever outdated. */
    readonly following: Following | undefined,
  ) {
    this.store = new Cache(cache)
  }

  /** Each key counts once. */
  dependOn(key: unknown, hasChanged: (since: number) => Promise<boolean>): void {
    if (this.following && !this.checks.has(key)) this.checks.set(key, hasChanged)
  }

  /** To be awaited before the files are read, so that no change falls between. */
  async watch(key: unknown, stamps: (following: Following) => Promise<Stamps>): Promise<void> {
    const { following } = this
    if (!following || this.checks.has(key)) return
    const before = await stamps(following)
    this.dependOn(key, async () => differ(before, await stamps(following), following))
  }

  /** Many may ask in one round of checks, which is known by when it began. */
  isOutdated(since: number): Promise<boolean> {
    if (!this.verdict || this.verdict.at < since) {
      this.verdict = {
        at: performance.now(),
        isOutdated: this.check(since, this.verdict?.isOutdated),
      }
    }
    return this.verdict.isOutdated
  }

  private async check(since: number, before: Promise<boolean> | undefined): Promise<boolean> {
    if (await before) return true
    for (const hasChanged of this.checks.values()) if (await hasChanged(since)) return true
    return false
  }
}
