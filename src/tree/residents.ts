/** Directories inside archives can be built again, so only those used lately stay in memory. */
import type { Edition } from './following/edition.js'

/** About what a name costs, with the values that its bytes are made from. */
const BYTES_PER_NAME = 900
const MIN_BYTES = 24 * 2 ** 20
/** However large they are: a reader that goes to and fro between a few folders must not rebuild them. */
const ALWAYS_KEPT = 24

export interface Resident {
  lastUsed: number
  readonly edition: Edition
  drop(): void
}

export class Residents {
  clock = 0
  private readonly weights = new Map<Resident, number>()
  private total = 0
  private readonly most: number

  constructor(cacheBytes: number) {
    this.most = Math.max(MIN_BYTES, cacheBytes / 8) / BYTES_PER_NAME
  }

  /** Sets how many names it holds. */
  weigh(resident: Resident, names: number): void {
    this.forget(resident)
    this.weights.set(resident, names)
    this.total += names
    if (this.total <= this.most) return
    const oldest = [...this.weights.keys()]
      .sort((a, b) => a.lastUsed - b.lastUsed)
      .slice(0, -ALWAYS_KEPT)
    // A good share at once, so that the sorting is rare.
    for (const each of oldest) {
      if (this.total <= 0.75 * this.most) break
      this.forget(each)
      each.drop()
    }
  }

  private forget(resident: Resident): void {
    this.total -= this.weights.get(resident) ?? 0
    this.weights.delete(resident)
  }

  /** Frees what belongs to editions that have been replaced. It would otherwise fill its room before it went. */
  retire(editions: readonly Edition[]): void {
    const gone = new Set(editions)
    for (const edition of gone) edition.store.clearOwn()
    for (const resident of this.weights.keys()) {
      if (gone.has(resident.edition)) this.forget(resident)
    }
  }
}
