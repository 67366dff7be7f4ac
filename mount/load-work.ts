import { createRequire } from 'node:module'
import type * as Work from './perform.js'

/** The bundle of everything that opens a source. The command starts without it. */
export function loadWork(): typeof Work {
  return createRequire(import.meta.url)('../bin/work.cjs') as typeof Work
}
