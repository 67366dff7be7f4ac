/**
 * Problems, from where they arise to where they are reported. Formats and the tree write to a
 * `ScopedLog`, which adds the archive and the entry and passes a `Diagnostic` to the tree's user.
 * causes.ts then groups those for people.
 */
import { dirname } from 'node:path'
import type { Log } from '../formats/format.js'
import {
  Absence,
  asRetroError,
  causeOf,
  isDamage,
  isTransient,
  located,
  RetroError,
  Unsupported,
} from '../io/errors.js'
import { childPath } from '../io/paths.js'

export interface Problem {
  /**
   * A fault is damage, or something that the game lacks. A note is a quirk that real releases
   * have. An error is trouble with the machine, and says nothing about the copy.
   */
  severity: 'fault' | 'note' | 'error'
  /** The innermost archive, by its path from the source on. */
  archive: string
  /** The path within it, or '' for the archive as a whole. */
  entry: string
  cause: string
}

/** A problem, with what the commands need to word a report. */
export interface Diagnostic extends Problem {
  isAbsence: boolean
  isUnsupported: boolean
  isTransient: boolean
  /** One line that stands for this diagnostic and others of the same cause. */
  summary?: Diagnostic
}

export type Reporter = (diagnostic: Diagnostic) => void

type Location = Pick<Problem, 'archive' | 'entry'>

/** For messages: `archive: entry`. */
export function whereIs({ archive, entry }: Location): string {
  return entry ? `${archive}: ${entry}` : archive
}

export function pathOf({ archive, entry }: Location): string {
  return entry ? `${archive.replace(/\/+$/, '')}/${entry}` : archive
}

/** Passes on each note and each error once, and the first fault of each entry. */
export function withoutRepeats(report: Reporter): Reporter {
  const seen = new Set<string>()
  return diagnostic => {
    const key = `${pathOf(diagnostic)}\0${diagnostic.severity === 'fault' ? '' : diagnostic.cause}`
    if (seen.has(key)) return
    seen.add(key)
    report(diagnostic)
  }
}

/** The log of one archive or entry. */
export class ScopedLog implements Log {
  constructor(
    private readonly report: Reporter,
    readonly archive: string,
    readonly entry = '',
  ) {}

  get path(): string {
    return pathOf(this)
  }

  note(cause: string): void {
    this.report(this.diagnosticOf(cause))
  }

  /** A transient failure is thrown on, since a result that lacks something because of it must not be kept. */
  fault(error: unknown): void {
    const logged = this.logged(error)
    if (isTransient(error)) throw logged
  }

  /** Logs an error, and gives it back with this path in its message. */
  logged(error: unknown): RetroError {
    if (error instanceof RetroError && loggedErrors.has(error)) return error
    this.report(this.diagnosticOf(asRetroError(error)))
    const result = located(whereIs(this), error)
    loggedErrors.add(result)
    return result
  }

  about(name: string): ScopedLog {
    return new ScopedLog(this.report, this.archive, childPath(this.entry, name))
  }

  summarised(cause: string | Error): ScopedLog {
    const summary = this.diagnosticOf(cause)
    return this.through((diagnostic, report) => report({ ...diagnostic, summary }))
  }

  /** The same log, with `pass` deciding what is reported, and when. */
  through(pass: (diagnostic: Diagnostic, report: Reporter) => void): ScopedLog {
    return new ScopedLog(diagnostic => pass(diagnostic, this.report), this.archive, this.entry)
  }

  beside(name: string): ScopedLog {
    return this.parentFolder().about(name).asArchive()
  }

  parentFolder(): ScopedLog {
    return new ScopedLog(this.report, dirname(this.path))
  }

  /** The log of the same path, taken as an archive with entries of its own. */
  asArchive(): ScopedLog {
    return new ScopedLog(this.report, this.path)
  }

  private diagnosticOf(cause: string | Error): Diagnostic {
    const isNote = typeof cause === 'string'
    const severity = isDamage(cause) ? 'fault' : 'error'
    return {
      severity: isNote ? 'note' : severity,
      archive: this.archive,
      entry: this.entry,
      cause: isNote ? cause : causeOf(cause),
      isAbsence: cause instanceof Absence,
      isUnsupported: cause instanceof Unsupported,
      isTransient: isTransient(cause),
    }
  }
}

/** Errors that have been logged under their own path, and pass through the logs above unchanged. */
const loggedErrors = new WeakSet<RetroError>()
