import { realpathSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'

/** Resolves links as far as the path exists and answers. */
export function realPathOf(path: string): string {
  try {
    return realpathSync.native(path)
  } catch {
    const absolute = resolve(path)
    return absolute === dirname(absolute)
      ? absolute
      : join(realPathOf(dirname(absolute)), basename(absolute))
  }
}
