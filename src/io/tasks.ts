/** Sharing one thread between many requests. */
import { setImmediate } from 'node:timers/promises'

const TURN_MS = 2

/** A result that is ready comes without a promise, which saves a measurable part of each request. */
export type MaybePromise<T> = T | Promise<T>

export function andThen<T, U>(
  result: MaybePromise<T>,
  next: (value: T) => MaybePromise<U>,
): MaybePromise<U> {
  return result instanceof Promise ? result.then(next) : next(result)
}

let turnStart = 0
let nextTurn: Promise<void> | undefined

/** Awaited inside long work, so that other requests are answered in the meantime. */
export function yieldToLoop(): Promise<void> | undefined {
  if (performance.now() - turnStart < TURN_MS) return undefined
  nextTurn ??= setImmediate().then(() => {
    nextTurn = undefined
    turnStart = performance.now()
  })
  return nextTurn
}

/** Maps one item at a time, and lets other requests in between. */
export async function mapInTurn<T, U>(
  items: readonly T[],
  map: (item: T, index: number) => MaybePromise<U>,
): Promise<U[]> {
  const results: U[] = []
  for (const item of items) {
    results.push(await map(item, results.length))
    await yieldToLoop()
  }
  return results
}

/** Lets a fixed number of tasks run at once. The others wait in the order in which they came. */
export class Semaphore {
  private readonly waiting: (() => void)[] = []

  constructor(private free: number) {}

  /** Gives the function that returns the permit. Calling that twice does no harm. */
  async acquire(): Promise<() => void> {
    if (this.free > 0) this.free--
    else await new Promise<void>(resolve => this.waiting.push(resolve))
    let isHeld = true
    return () => {
      if (!isHeld) return
      isHeld = false
      const next = this.waiting.shift()
      if (next) next()
      else this.free++
    }
  }

  async run<T>(task: () => Promise<T>): Promise<T> {
    const release = await this.acquire()
    return task().finally(release)
  }
}
