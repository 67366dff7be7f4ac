/** Findings that have one cause make one line. */
import { addTo } from '../../src/io/numbers.js'
import { counted } from '../../src/io/words.js'
import { type Finding, pathOf, whereIs } from '../../src/tree/place.js'

export interface Cause {
  /** What is said: the summary that the findings share, or else the first of them. */
  lead: Finding
  findings: Finding[]
}

/** Offsets, sizes and ids differ between entries that fail for one reason. */
export function causeKey({ summary, archive, severity, cause }: Finding): string {
  return summary
    ? `${pathOf(summary)}\0${summary.cause}`
    : `${archive}\0${severity}\0${cause.replace(/\b[0-9A-F]{8}\b|\d+/g, '')}`
}

/** Faults first. */
export function causesOf(findings: readonly Finding[]): Cause[] {
  const groups = new Map<string, Finding[]>()
  for (const finding of findings) addTo(groups, causeKey(finding), finding)
  return [...groups.values()]
    .map(group => ({ lead: group[0]!.summary ?? group[0]!, findings: group }))
    .sort((a, b) => a.lead.severity.localeCompare(b.lead.severity))
}

export function lineOf(finding: Finding): string {
  return `${finding.severity}: ${whereIs(finding)}: ${finding.cause}`
}

export function andMore(count: number): string {
  return `the same for ${counted(count, 'more file')}`
}

/** "Incomplete" is said only if nothing is wrong with what is there. */
export function verdictOn(causes: readonly Cause[]): 'sound' | 'incomplete' | 'damaged' {
  const faults = causes.filter(({ lead }) => lead.severity === 'fault')
  if (faults.length === 0) return 'sound'
  return faults.every(({ lead }) => lead.isAbsence) ? 'incomplete' : 'damaged'
}
