import { CacheStore } from '../cache/cache-store.js'
import type { Cache } from '../cache/cache.js'
import { mapInTurn, type MaybePromise } from '../io/tasks.js'
import type { Watcher } from './watcher.js'

type ChangeTest = () => MaybePromise<boolean>

let lastVersion = 0

/** A number that no other state of any node has had. */
export function newVersion(): number {
  lastVersion++
  return lastVersion
}

export function areSame<T>(a: readonly T[], b: readonly T[]): boolean {
  return a.length === b.length && a.every((item, index) => item === b[index])
}

/**
 * One state of something that is made from files on disk: an archive, a game, a file's siblings.
 * It records what else was used to make it, and owns the cached bytes.
 */
export class Generation {
  readonly version = newVersion()
  readonly store: CacheStore
  private dependencies: Map<unknown, ChangeTest> | undefined
  private check: ChangeTest | undefined

  constructor(
    private readonly cache: Cache,
    readonly watcher: Watcher,
  ) {
    this.store = new CacheStore(cache)
  }

  /** A new generation of the same tree, which depends on nothing yet. */
  another(): Generation {
    return new Generation(this.cache, this.watcher)
  }

  /** Makes this generation outdated once `other` is. */
  dependOn(other: Generation): void {
    if (other !== this) this.addDependency(other, () => other.isOutdated())
  }

  /** Makes it outdated once `read` gives other objects than `before`. Each key counts once. */
  track(key: unknown, before: readonly object[], read: () => Promise<readonly object[]>): void {
    this.addDependency(key, async () => !areSame(before, await read()))
  }

  isOutdated(): MaybePromise<boolean> {
    return this.check?.() ?? false
  }

  private addDependency(key: unknown, hasChanged: ChangeTest): void {
    if (!this.watcher.mode || this.dependencies?.has(key)) return
    this.dependencies ??= new Map()
    this.dependencies.set(key, hasChanged)
    this.check ??= this.watcher.oncePerRound(async () => {
      // All are tested, so that whatever replaces this generation finds each of its files up to date.
      const changes = await mapInTurn([...this.dependencies!.values()], test => test())
      if (!changes.includes(true)) return false
      this.check = () => true
      return true
    })
  }
}
