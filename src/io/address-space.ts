import { readFileSync } from 'node:fs'

/** A thread of V8 reserves a few hundred megabytes as it starts. */
const MIN_SPARE_BYTES = 2 ** 30

/** Under `ulimit -v`, V8 ends the whole process if a new thread finds too little address space. */
export function hasSpaceForThreads(): boolean {
  if (process.platform !== 'linux') return true
  try {
    const limit = /^Max address space\s+(\d+)/m.exec(readFileSync('/proc/self/limits', 'latin1'))
    const used = limit && /^VmSize:\s+(\d+)/m.exec(readFileSync('/proc/self/status', 'latin1'))
    return !used || Number(limit[1]) - Number(used[1]) * 1024 >= MIN_SPARE_BYTES
  } catch {
    return true
  }
}
