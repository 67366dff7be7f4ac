import { readdirSync, readFileSync } from 'node:fs'
import { PROGRAM } from '../cli/option-table.js'

/** A daemon's command line starts with its name, and has its mount point before its settings. */
export function isDaemonOf(processId: string, mountPoint: string): boolean {
  try {
    const words = readFileSync(`/proc/${processId}/cmdline`, 'utf8').split('\0')
    return words[0] === PROGRAM && words.at(-3) === mountPoint
  } catch {
    return false
  }
}

/** The ids of the processes that serve a real path. */
export function daemonsOf(mountPoint: string): string[] {
  return readdirSync('/proc').filter(name => /^\d+$/.test(name) && isDaemonOf(name, mountPoint))
}
