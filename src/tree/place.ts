import { dirname } from 'node:path'
import type { Log } from '../formats/format.js'
import { Absence, causeOf } from '../io/errors.js'
import { childPath } from './paths.js'

export interface Problem {
  /** A fault is damage, or something that the game lacks. A note is a quirk that real releases have. */
  severity: 'fault' | 'note'
  /** The innermost archive, by its path from the source on. */
  archive: string
  /** The path within it, or '' for the archive as a whole. */
  entry: string
  cause: string
}

/** A problem, with what the commands need to word a report. */
export interface Finding extends Problem {
  isAbsence: boolean
  /** It stands for this one and others of the same cause. */
  summary?: Finding
}

type Spot = Pick<Problem, 'archive' | 'entry'>

export function whereIs({ archive, entry }: Spot): string {
  return entry ? `${archive}: ${entry}` : archive
}

export function pathOf({ archive, entry }: Spot): string {
  return entry ? `${archive.replace(/\/+$/, '')}/${entry}` : archive
}

/** Passes on each note once, and the first fault of each entry. */
export function withoutRepeats(report: (finding: Finding) => void): (finding: Finding) => void {
  const seen = new Set<string>()
  return finding => {
    const key = `${pathOf(finding)}\0${finding.severity === 'note' ? finding.cause : ''}`
    if (seen.has(key)) return
    seen.add(key)
    report(finding)
  }
}

/** A spot in the tree, as messages name it. */
export class Place implements Log {
  constructor(
    private readonly report: (finding: Finding) => void,
    readonly archive: string,
    readonly entry = '',
  ) {}

  get path(): string {
    return pathOf(this)
  }

  note(cause: string): void {
    this.report(this.finding('note', cause))
  }

  fault(error: unknown): void {
    this.report(this.finding('fault', error))
  }

  about(name: string): Place {
    return new Place(this.report, this.archive, childPath(this.entry, name))
  }

  summarised(cause: string | Error): Place {
    const summary = this.finding(typeof cause === 'string' ? 'note' : 'fault', cause)
    return this.through((finding, report) => report({ ...finding, summary }))
  }

  /** The same spot, with its findings going by way of `pass`. */
  through(pass: (finding: Finding, report: (finding: Finding) => void) => void): Place {
    return new Place(finding => pass(finding, this.report), this.archive, this.entry)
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

  private finding(severity: Problem['severity'], cause: unknown): Finding {
    const { archive, entry } = this
    const words = severity === 'note' ? String(cause) : causeOf(cause)
    return { severity, archive, entry, cause: words, isAbsence: cause instanceof Absence }
  }
}
