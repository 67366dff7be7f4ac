/** Diagnostics as lines of a log, at the time when they happen. */
import { andMore, causeKey, lineOf } from '../../src/diagnostics/causes.js'
import type { Diagnostic } from '../../src/diagnostics/log.js'

const GATHERING_MS = 1000

/** Writes each cause once, and after a moment how many more files have the same. */
export class Journal {
  private readonly seen = new Set<string>()
  private readonly repeats = new Map<string, { lead: Diagnostic; count: number }>()

  constructor(
    private readonly write: (line: string) => void,
    private readonly isVerbose: boolean,
  ) {
    process.on('exit', () => this.flush())
  }

  add(diagnostic: Diagnostic): void {
    if (this.isVerbose) return this.write(lineOf(diagnostic))
    const key = causeKey(diagnostic)
    if (!this.seen.has(key)) {
      this.seen.add(key)
      this.write(lineOf(diagnostic.summary ?? diagnostic))
    } else if (!diagnostic.summary) {
      if (this.repeats.size === 0) setTimeout(() => this.flush(), GATHERING_MS).unref()
      this.repeats.set(key, { lead: diagnostic, count: 1 + (this.repeats.get(key)?.count ?? 0) })
    }
  }

  flush(): void {
    for (const { lead, count } of this.repeats.values()) {
      this.write(count === 1 ? lineOf(lead) : `${lineOf(lead)}; ${andMore(count - 1)}`)
    }
    this.repeats.clear()
  }
}
