import { dirname } from 'node:path'
import type { Log } from '../formats/format.js'
import { causeOf } from '../io/errors.js'
import { childPath } from './paths.js'

export interface Problem {
  /** A fault is damage. A note is a quirk that real releases have. */
  severity: 'fault' | 'note'
  /** The innermost archive, by its path from the source on. */
  archive: string
  /** The path within it, or '' for the archive as a whole. */
  entry: string
  cause: string
}

export function whereIs({ archive, entry }: Pick<Problem, 'archive' | 'entry'>): string {
  return entry ? `${archive}: ${entry}` : archive
}

/** Passes on each note once, and the first fault of each entry. */
export function withoutRepeats(report: (problem: Problem) => void): (problem: Problem) => void {
  const seen = new Set<string>()
  return problem => {
    const key = `${whereIs(problem)}\0${problem.severity === 'note' ? problem.cause : ''}`
    if (seen.has(key)) return
    seen.add(key)
    report(problem)
  }
}

/** A spot in the tree, as messages name it. */
export class Place implements Log {
  constructor(
    private readonly report: (problem: Problem) => void,
    readonly archive: string,
    readonly entry = '',
  ) {}

  get path(): string {
    return this.entry ? `${this.archive.replace(/\/$/, '')}/${this.entry}` : this.archive
  }

  note(cause: string): void {
    this.report({ severity: 'note', archive: this.archive, entry: this.entry, cause })
  }

  fault(error: unknown): void {
    this.report({
      severity: 'fault',
      archive: this.archive,
      entry: this.entry,
      cause: causeOf(error),
    })
  }

  about(name: string): Place {
    return new Place(this.report, this.archive, childPath(this.entry, name))
  }

  beside(name: string): Place {
    return this.parentFolder().about(name).asArchive()
  }

  parentFolder(): Place {
    return new Place(this.report, dirname(this.path))
  }

  /** The same spot, taken as an archive with entries of its own. */
  asArchive(): Place {
    return new Place(this.report, this.path)
  }
}
