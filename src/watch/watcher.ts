/**
 * Noticing that a source has changed. Nothing runs while nobody asks: time is cut into rounds, and
 * whatever a request needs is compared with the disk once in each round. What was made from a file
 * that has changed belongs to an outdated `Generation`, and is made again.
 */
import type { MaybePromise } from '../io/tasks.js'

/** Which changes the tree follows. Without any, a folder stays as it was first seen. */
export type WatchMode = 'permissions' | 'everything'

export const ROUND_MS = 400

export class Watcher {
  private current = 0
  private startedAt: number

  constructor(
    readonly mode?: WatchMode,
    /** In milliseconds. Tests give a clock that they can move. */
    private readonly now = (): number => performance.now(),
  ) {
    this.startedAt = now()
  }

  /** It never changes where nothing is watched. */
  get round(): number {
    if (this.mode && this.now() - this.startedAt >= ROUND_MS) this.startRound()
    return this.current
  }

  /** For a caller that has found a change, and cannot wait for the round to end. */
  startRound(): void {
    this.current++
    this.startedAt = this.now()
  }

  /** Runs `check` at most once in a round, unless it fails. Concurrent callers share one run. */
  oncePerRound<T>(check: () => Promise<T>): () => MaybePromise<T> {
    let last: { round: number; result: T } | undefined
    let running: Promise<T> | undefined
    const run = async (): Promise<T> => {
      const result = await check()
      // The round at the end counts, or a check that takes longer than a round would never be reused.
      last = { round: this.round, result }
      return result
    }
    return () => {
      if (last?.round === this.round) return last.result
      running ??= run().finally(() => {
        running = undefined
      })
      return running
    }
  }
}
