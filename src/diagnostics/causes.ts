/** Groups diagnostics by their cause, so that one cause makes one line. */
import { addTo } from '../io/numbers.js'
import { counted } from '../io/words.js'
import { type Diagnostic, pathOf, whereIs } from './log.js'

export interface Cause {
  /** What is printed: the summary that the diagnostics share, or else the first of them. */
  lead: Diagnostic
  diagnostics: Diagnostic[]
}

export type Verdict = 'sound' | 'incomplete' | 'damaged' | 'unchecked'

/** Offsets, sizes and ids differ between entries that fail for one reason, so they are left out. */
export function causeKey({ summary, archive, severity, cause }: Diagnostic): string {
  return summary
    ? `${pathOf(summary)}\0${summary.cause}`
    : `${archive}\0${severity}\0${cause.replace(/\b[0-9A-F]{8}\b|\d+/g, '')}`
}

/** Errors come first, then faults, then notes. */
export function causesOf(diagnostics: readonly Diagnostic[]): Cause[] {
  const groups = new Map<string, Diagnostic[]>()
  for (const diagnostic of diagnostics) addTo(groups, causeKey(diagnostic), diagnostic)
  return [...groups.values()]
    .map(group => ({ lead: group[0]!.summary ?? group[0]!, diagnostics: group }))
    .sort((a, b) => a.lead.severity.localeCompare(b.lead.severity))
}

export function lineOf(diagnostic: Diagnostic): string {
  return `${diagnostic.severity}: ${whereIs(diagnostic)}: ${diagnostic.cause}`
}

export function andMore(count: number): string {
  return `the same for ${counted(count, 'more file')}`
}

/** "Sound" and "incomplete" both say that what is there is intact, so anything that was not read rules them out. */
export function verdictOn(causes: readonly Cause[]): Verdict {
  const leads = causes.map(cause => cause.lead)
  if (leads.some(lead => lead.severity === 'fault' && !lead.isAbsence && !lead.isUnsupported)) {
    return 'damaged'
  }
  if (leads.some(lead => lead.severity === 'error' || lead.isUnsupported)) return 'unchecked'
  return leads.some(lead => lead.severity === 'fault') ? 'incomplete' : 'sound'
}
