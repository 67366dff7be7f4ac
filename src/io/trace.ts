import { createRequire } from 'node:module'
import type Debug from 'debug'
import { printable } from './printable.js'

// Loaded only if it can be wanted, for it is a twentieth of the time to mount.
const debug = process.env.DEBUG
  ? (createRequire(import.meta.url)('debug') as typeof Debug)
  : undefined

/** Prints when DEBUG names `mount-retro:<topic>`. */
export function tracer(topic: string): (format: string, ...values: unknown[]) => void {
  const trace = debug?.(`mount-retro:${topic}`)
  if (!trace) return () => {}
  return (format, ...values) =>
    trace(format, ...values.map(value => (typeof value === 'string' ? printable(value) : value)))
}

export function sendTracesTo(write: (...parts: unknown[]) => void): void {
  if (debug) debug.log = write
}
