import type { Files } from '../writers/files.js'

/** Bytes for the fuzzer to mutate. */
export interface Seed {
  bytes: Buffer
  /** The folder in which these bytes, or a mutant of them, reach their parser. */
  wrap: (bytes: Buffer) => Files
}

/** One format's share of the demo, of the conformance suite and of the fuzzer. */
export interface Sample {
  format: string
  /** The folder of the demo that its files lie in, unless that is the root. */
  folder?: string
  files: () => Record<string, Buffer>
  /** A small input for each parser, inner ones included: a checksum would otherwise shield them. */
  seeds: () => Record<string, Seed>
}

export function alone(name: string, bytes: Buffer): Seed {
  return { bytes, wrap: mutant => ({ [name]: mutant }) }
}

export function among(files: Record<string, Buffer>, name: string): Seed {
  return { bytes: files[name]!, wrap: mutant => ({ ...files, [name]: mutant }) }
}
