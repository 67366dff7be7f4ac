/** Loads the bundle of perform.ts, from the code that the build compiled if this Node can use that. */
import { readFileSync, statSync, writeFileSync } from 'node:fs'
import { createRequire, Module } from 'node:module'
import { Script } from 'node:vm'
import { crc32 } from 'node:zlib'
import type * as Work from './perform.js'

const require = createRequire(import.meta.url)

const bundlePath = (): string => require.resolve('../bin/work.cjs')

/**
 * The first line of the compiled file. V8 accepts code from any build with its own version number,
 * and checks no checksum, so another release of Node or a cut file would crash it.
 */
function headerFor(code: Buffer): string {
  return `${process.version} ${process.arch} ${statSync(process.execPath).size} ${crc32(code)}\n`
}

function readCompiled(): Buffer | undefined {
  try {
    const file = readFileSync(`${bundlePath()}.compiled`)
    const code = file.subarray(file.indexOf('\n') + 1)
    return file.toString('latin1', 0, file.length - code.length) === headerFor(code)
      ? code
      : undefined
  } catch {
    return undefined
  }
}

export function saveCompiled(script: Script): void {
  const code = script.createCachedData()
  writeFileSync(`${bundlePath()}.compiled`, Buffer.concat([Buffer.from(headerFor(code)), code]))
}

export function loadWork(): typeof Work & { script: Script } {
  const filename = bundlePath()
  // The build has escaped all but ASCII.
  const source = `(exports, require, __filename) => {${readFileSync(filename, 'latin1')}\n}`
  const script = new Script(source, { filename, cachedData: readCompiled() })
  // The chunks that are loaded on demand require this bundle, and must not load it again.
  const module = new Module(filename)
  require.cache[filename] = module
  const evaluate = script.runInThisContext() as (...parts: unknown[]) => void
  evaluate(module.exports, createRequire(filename), filename)
  module.loaded = true
  return { ...(module.exports as typeof Work), script }
}
