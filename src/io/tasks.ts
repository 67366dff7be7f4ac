import { setImmediate } from 'node:timers/promises'
import { isDamage } from './errors.js'

const TURN_MS = 2

let turnStart = 0
let nextTurn: Promise<void> | undefined

/** Awaited inside long work, so that other requests are answered in the meantime. */
export function yieldToLoop(): Promise<void> | undefined {
  if (performance.now() - turnStart < TURN_MS) return undefined
  return (nextTurn ??= setImmediate().then(() => {
    nextTurn = undefined
    turnStart = performance.now()
  }))
}

/** Runs on first use and keeps the outcome. Damage is final; any other failure is tried again. */
export function once<T>(make: () => Promise<T>): () => Promise<T> {
  let outcome: Promise<T> | undefined
  return () =>
    (outcome ??= make().catch((error: unknown) => {
      if (!isDamage(error)) outcome = undefined
      throw error
    }))
}

/** As `once`, but the garbage collector may take the value, which is then made again. */
export function loosely<T extends object>(make: () => Promise<T>): () => Promise<T> {
  let kept: WeakRef<T> | undefined
  let making: Promise<T> | undefined
  async function remake(): Promise<T> {
    const value = await make().finally(() => (making = undefined))
    kept = new WeakRef(value)
    return value
  }
  return async () => kept?.deref() ?? (making ??= remake())
}

/** Maps one item at a time, breathing between them. */
export async function mapInTurn<T, U>(
  items: readonly T[],
  map: (item: T, index: number) => U | Promise<U>,
): Promise<U[]> {
  const results: U[] = []
  for (const item of items) {
    results.push(await map(item, results.length))
    await yieldToLoop()
  }
  return results
}

/** Computes one value for each key object and keeps it as long as the key lives. */
export function perKey<Key extends object, Rest extends unknown[], T>(
  make: (key: Key, ...rest: Rest) => T,
): (key: Key, ...rest: Rest) => T {
  const values = new WeakMap<Key, T>()
  return (key, ...rest) => {
    if (!values.has(key)) values.set(key, make(key, ...rest))
    return values.get(key)!
  }
}
