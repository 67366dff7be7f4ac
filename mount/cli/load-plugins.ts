/** `--plugin`: finds and imports what the user has named, and nothing else. */
import { Console } from 'node:console'
import { statSync } from 'node:fs'
import { createRequire } from 'node:module'
import { resolve as resolvePath, sep } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { problemWith } from '../../src/formats/plugins/index.js'
import { causeOf } from '../../src/io/errors.js'
import type { Format } from '../../src/plugin/types.js'
import { lendContract } from './lend-contract.js'
import { usageError } from './exit.js'
import { realPathOf } from './real-path.js'

const LOOKS_LIKE_FILE = /^(\.{0,2}[\\/]|[a-z]:)|\.[cm]?js$/i

type Resolve = (specifier: string, parent: string) => string

const folderUrl = (path: string): string => pathToFileURL(resolvePath(path) + sep).href

function tryResolving(resolve: Resolve, specifier: string, parent: string): string | undefined {
  try {
    return resolve(specifier, parent)
  } catch {
    return undefined
  }
}

/** A bare name must not lead into a source, where a stranger may have put a package of that name. */
function packageUrl(name: string, sources: readonly string[], resolve: Resolve): string {
  const ownFolder = pathToFileURL(
    createRequire(import.meta.url).resolve('mount-retro/package.json'),
  )
  const found = [folderUrl('.'), ownFolder.href]
    .flatMap(parent => tryResolving(resolve, name, parent) ?? [])
    .filter(url => url.startsWith('file:'))
  const workingFolder = realPathOf('.') + sep
  const isSuspect = (url: string): boolean =>
    sources
      .map(source => realPathOf(source).replace(/[\\/]$/, '') + sep)
      .some(source => fileURLToPath(url).startsWith(source) && workingFolder.startsWith(source))
  const url = found.find(each => !isSuspect(each))
  if (url) return url
  throw new Error(
    found.length > 0
      ? 'that package lies in SOURCE; give its path if you trust it'
      : `no such package is installed; a file is named like ./${name}`,
  )
}

function fileUrl(path: string): string {
  const isFolder = statSync(path).isDirectory()
  const entry = isFolder ? createRequire(folderUrl(path)).resolve('./') : resolvePath(path)
  return pathToFileURL(entry).href
}

async function formatsAt(url: string): Promise<Format[]> {
  const exported = ((await import(url)) as { default?: unknown }).default
  const formats: unknown[] = Array.isArray(exported) ? exported : [exported]
  if (exported === undefined || formats.length === 0) throw new Error('it has no default export')
  const problem = formats.map(problemWith).find(Boolean)
  if (problem) throw new Error(problem)
  return formats as Format[]
}

export async function loadPlugins(
  names: readonly string[],
  sources: readonly string[],
): Promise<Format[]> {
  // Standard output is for results, and the daemon's says when the mount answers.
  globalThis.console = new Console(process.stderr)
  const { resolve } = await import('import-meta-resolve')
  const formats = new Set<Format>()
  for (const name of names) {
    try {
      const url = LOOKS_LIKE_FILE.test(name) ? fileUrl(name) : packageUrl(name, sources, resolve)
      if (!tryResolving(resolve, 'mount-retro/plugin', url)) lendContract()
      for (const format of await formatsAt(url)) formats.add(format)
    } catch (error) {
      const { syscall, message } = Object(error) as Partial<NodeJS.ErrnoException>
      const cause = syscall ? causeOf(error) : (message ?? String(error))
      throw usageError(`cannot load the plug-in ${name}: ${cause}`)
    }
  }
  return [...formats]
}
