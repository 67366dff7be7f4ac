/** The lines and the JSON of `--check`. docs/checking.md describes both. */
import { andMore, type Cause, verdictOn } from '../../src/diagnostics/causes.js'
import { type Diagnostic, pathOf } from '../../src/diagnostics/log.js'
import { counted } from '../../src/io/words.js'
import type { Settings } from '../cli/command-line.js'
import type { GameResult, Tally } from './inspection.js'

const INDENT = '  '

export type Totals = Tally & Record<Diagnostic['severity'], number>

/** Under a verdict, a path need not repeat the game's. */
function relativePath(diagnostic: Diagnostic, game: string): string {
  const path = pathOf(diagnostic)
  if (path === game) return ''
  return path.startsWith(`${game}/`) ? path.slice(game.length + 1) : path
}

export function* linesOfResult(
  { path, what }: GameResult,
  causes: readonly Cause[],
  { verbose, quiet }: Settings,
): Generator<string> {
  const game = path.replace(/(?<=.)\/+$/, '')
  const line = (diagnostic: Diagnostic): string =>
    INDENT +
    [diagnostic.severity, relativePath(diagnostic, game), diagnostic.cause]
      .filter(Boolean)
      .join(': ')
  const verdict = verdictOn(causes)
  if (quiet && verdict === 'sound') return
  yield `${game}: ${what}: ${verdict}`
  for (const { lead, diagnostics } of causes) {
    if (quiet && lead.severity === 'note') continue
    const isSummary = lead !== diagnostics[0]
    if (isSummary) yield line(lead)
    if (verbose) yield* diagnostics.map(each => (isSummary ? INDENT : '') + line(each))
    else if (!isSummary) {
      yield line(lead) + (diagnostics.length > 1 ? `; ${andMore(diagnostics.length - 1)}` : '')
    }
  }
}

export function recordOfResult(
  { path, what, format }: GameResult,
  causes: readonly Cause[],
): object {
  return {
    path,
    what,
    format: format ?? null,
    verdict: verdictOn(causes),
    causes: causes.map(({ lead, diagnostics }) => ({
      severity: lead.severity,
      cause: lead.cause,
      entries: diagnostics.map(each => ({
        path: pathOf(each),
        severity: each.severity,
        cause: each.cause,
      })),
    })),
  }
}

export function lineOfTotals(
  { files, links, fault, note, error }: Totals,
  followsLinks = false,
): string {
  let line = `Checked ${counted(files, 'file')}: ${counted(fault, 'fault')}, ${counted(note, 'note')}`
  if (error > 0) line += `, ${counted(error, 'error')}`
  if (links > 0) {
    line += `; ${counted(links, 'link')} not followed${followsLinks ? '' : ' (see --follow-links)'}`
  }
  return line
}
