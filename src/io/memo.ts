/** Ways to do work only once. All of them remember damage, and none remembers any other error. */
import { isDamage } from './errors.js'

/** Runs `make` on first use, and keeps its result. */
export function once<T>(make: () => Promise<T>): () => Promise<T> {
  let result: Promise<T> | undefined
  return () => {
    result ??= make().catch((error: unknown) => {
      if (!isDamage(error)) result = undefined
      throw error
    })
    return result
  }
}

/** As `once`, but the garbage collector may take the value, which is then made again. */
export function weakly<T extends object>(make: () => Promise<T>, first?: T): () => Promise<T> {
  let kept = first && new WeakRef(first)
  let making: (() => Promise<T>) | undefined
  return async () => {
    const alive = kept?.deref()
    if (alive) return alive
    making ??= once(make)
    const value = await making()
    kept = new WeakRef(value)
    making = undefined
    return value
  }
}

/** Computes one value for each key object, and keeps it as long as the key lives. */
export function perKey<Key extends object, Rest extends unknown[], T>(
  make: (key: Key, ...rest: Rest) => T,
): (key: Key, ...rest: Rest) => T {
  const values = new WeakMap<Key, T>()
  return (key, ...rest) => {
    if (values.has(key)) return values.get(key)!
    const value = make(key, ...rest)
    values.set(key, value)
    if (value instanceof Promise) value.catch(error => isDamage(error) || values.delete(key))
    return value
  }
}

/** As `perKey`, for an index: the value is kept only while something else uses it. */
export function perKeyWeakly<Key extends object, Rest extends unknown[], T extends object>(
  make: (key: Key, ...rest: Rest) => Promise<T>,
): (key: Key, ...rest: Rest) => Promise<T> {
  const getterFor = perKey((key: Key, ...rest: Rest) => weakly(() => make(key, ...rest)))
  return (key, ...rest) => getterFor(key, ...rest)()
}
