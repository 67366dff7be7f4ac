/** Findings as they happen, for a log. */
import type { Finding } from '../../src/tree/place.js'
import { andMore, causeKey, lineOf } from './causes.js'

const GATHERING_MS = 1000

/** Writes each cause once, and after a moment how many more files it has struck. */
export class Journal {
  private readonly seen = new Set<string>()
  private readonly repeats = new Map<string, { lead: Finding; count: number }>()

  constructor(
    private readonly write: (line: string) => void,
    private readonly isVerbose: boolean,
  ) {
    process.on('exit', () => this.flush())
  }

  add(finding: Finding): void {
    if (this.isVerbose) return this.write(lineOf(finding))
    const key = causeKey(finding)
    if (!this.seen.has(key)) {
      this.seen.add(key)
      this.write(lineOf(finding.summary ?? finding))
    } else if (!finding.summary) {
      if (this.repeats.size === 0) setTimeout(() => this.flush(), GATHERING_MS).unref()
      this.repeats.set(key, { lead: finding, count: 1 + (this.repeats.get(key)?.count ?? 0) })
    }
  }

  flush(): void {
    for (const { lead, count } of this.repeats.values()) {
      this.write(count === 1 ? lineOf(lead) : `${lineOf(lead)}; ${andMore(count - 1)}`)
    }
    this.repeats.clear()
  }
}
