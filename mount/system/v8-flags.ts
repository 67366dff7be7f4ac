/** V8's settings for a mount and for the server. They are set late, since Node's own modules load slowly under other flags. */
import { createRequire } from 'node:module'
import type * as V8 from 'node:v8'

const OPTIMISING_BUDGETS = { late: 2_000_000, early: 132 * 1024 }
/** Left alone, the heap grows to four times what is alive, and dead buffers wait with it. */
const HEAP_GROWTH_PERCENT = 50
const SERVER_INLINING_BYTES = 150
/** Later engines optimise in other ways, and lack some of these flags. */
const isTunable = process.versions.v8.startsWith('11.')

let optimising: keyof typeof OPTIMISING_BUDGETS | undefined

function setFlag(flag: string): void {
  const v8 = createRequire(import.meta.url)('node:v8') as typeof V8
  v8.setFlagsFromString(flag)
}

/** Compiling Node's HTTP code with full inlining takes a core from the client, for longer than it pays. */
export function inlineLess(): void {
  if (isTunable) setFlag(`--max-inlined-bytecode-size-cumulative=${SERVER_INLINING_BYTES}`)
}

export function keepHeapSmall(): void {
  setFlag(`--heap-growing-percent=${HEAP_GROWTH_PERCENT}`)
}

/**
 * While only raw files are read through libfuse's threads, optimising early only takes a core from
 * the reader. Decoders, though, need all the optimising they can get.
 */
export function optimiseFor(work: 'raw' | 'decoded'): void {
  const wanted = work === 'raw' ? (optimising ?? 'late') : 'early'
  if (wanted === optimising || !isTunable) return
  optimising = wanted
  setFlag(`--interrupt-budget=${OPTIMISING_BUDGETS[wanted]}`)
}
