/** Loads the bundle of everything that opens a source. The command starts without it. */
import { existsSync, readFileSync } from 'node:fs'
import { createRequire, Module } from 'node:module'
import { Script } from 'node:vm'
import type * as Work from './perform.js'

const require = createRequire(import.meta.url)

/** The build keeps what `script` has compiled. V8 ignores that if its version or flags are others. */
export function loadWork(): typeof Work & { script: Script } {
  const filename = require.resolve('../bin/work.cjs')
  const cachedData = existsSync(`${filename}.compiled`)
    ? readFileSync(`${filename}.compiled`)
    : undefined
  const script = new Script(
    `(exports, require, __filename) => {${readFileSync(filename, 'utf8')}\n}`,
    { filename, cachedData },
  )
  const module = (require.cache[filename] = new Module(filename))
  const evaluate = script.runInThisContext() as (...parts: unknown[]) => void
  evaluate(module.exports, createRequire(filename), filename)
  module.loaded = true
  return { ...(module.exports as typeof Work), script }
}
