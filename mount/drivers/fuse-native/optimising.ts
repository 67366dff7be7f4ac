/**
 * While only raw files are read, a request's time goes to the kernel, and optimising its code
 * early only takes a core from the reader. Decoders, though, need all the optimising they can get.
 */
import { createRequire } from 'node:module'
import type * as V8 from 'node:v8'

const BUDGETS = { late: 2_000_000, early: 132 * 1024 }

let current: keyof typeof BUDGETS | undefined

export function optimiseFor(work: 'raw' | 'decoded'): void {
  const wanted = work === 'raw' ? (current ?? 'late') : 'early'
  // Later engines have no such flag.
  if (wanted === current || !process.versions.v8.startsWith('11.')) return
  const v8 = createRequire(import.meta.url)('node:v8') as typeof V8
  v8.setFlagsFromString(`--interrupt-budget=${BUDGETS[(current = wanted)]}`)
}
