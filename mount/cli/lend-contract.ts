import Module, { createRequire, register } from 'node:module'
import { pathToFileURL } from 'node:url'

const CONTRACT = 'mount-retro/plugin'

type Next = (specifier: string, context: unknown) => unknown
type Hook = (specifier: string, context: unknown, next: Next) => unknown

let isLent = false

/** Lets a plug-in that lies anywhere import the contract. Node would not find a global package for it. */
export function lendContract(): void {
  if (isLent) return
  isLent = true
  const url = pathToFileURL(createRequire(import.meta.url).resolve(CONTRACT)).href
  const { registerHooks } = Module as { registerHooks?: (hooks: { resolve: Hook }) => void }
  if (registerHooks) {
    registerHooks({
      resolve: (specifier, context, next) =>
        specifier === CONTRACT ? { url, shortCircuit: true } : next(specifier, context),
    })
    return
  }
  // Before Node 22.15, a hook has to be a module of its own.
  const hook = `export const resolve = (specifier, context, next) =>
    next(specifier === '${CONTRACT}' ? ${JSON.stringify(url)} : specifier, context)`
  register(`data:text/javascript,${encodeURIComponent(hook)}`)
}
