/** The lines and the JSON of `--check`. docs/checking.md describes both. */
import { andMore, type Cause, type Verdict, verdictOn } from '../../src/diagnostics/causes.js'
import { type Diagnostic, pathOf } from '../../src/diagnostics/log.js'
import { counted } from '../../src/io/words.js'
import type { Settings } from '../cli/command-line.js'
import type { Census, GameResult, Tally } from './inspection.js'

const INDENT = '  '

export type Totals = Tally & Record<Diagnostic['severity'] | 'unknown', number>

/** Nothing is called sound that was not understood. */
export function verdictOf({ unknown }: GameResult, causes: readonly Cause[]): Verdict | 'unknown' {
  const verdict = verdictOn(causes)
  return verdict === 'sound' && unknown ? 'unknown' : verdict
}

function coverageOf({ files, checksummed }: Census): 'all' | 'some' | 'none' {
  if (checksummed === 0) return 'none'
  return checksummed === files ? 'all' : 'some'
}

function lineOfUnknown(census: Census): string {
  if (census.files === 0) return 'no known game, and no files'
  const covered = coverageOf(census) === 'some' ? census.checksummed : coverageOf(census)
  return `no known game; checksums cover ${covered} of its ${counted(census.files, 'file')}`
}

/** Under a verdict, a path need not repeat the game's. */
function relativePath(diagnostic: Diagnostic, game: string): string {
  const path = pathOf(diagnostic)
  if (path === game) return ''
  return path.startsWith(`${game}/`) ? path.slice(game.length + 1) : path
}

export function* linesOfResult(
  result: GameResult,
  causes: readonly Cause[],
  { verbose, quiet }: Settings,
): Generator<string> {
  const game = result.path.replace(/(?<=.)\/+$/, '')
  const line = (diagnostic: Diagnostic): string =>
    INDENT +
    [diagnostic.severity, relativePath(diagnostic, game), diagnostic.cause]
      .filter(Boolean)
      .join(': ')
  const verdict = verdictOf(result, causes)
  if (quiet && (verdict === 'sound' || verdict === 'unknown')) return
  yield `${game}: ${result.what}: ${verdict}`
  if (verdict === 'unknown') yield INDENT + lineOfUnknown(result.unknown!)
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

export function recordOfResult(result: GameResult, causes: readonly Cause[]): object {
  const { path, what, format, unknown } = result
  const verdict = verdictOf(result, causes)
  return {
    path,
    what,
    format: format ?? null,
    verdict,
    checksums: verdict === 'unknown' ? coverageOf(unknown!) : undefined,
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
  { files, links, fault, note, error, unknown }: Totals,
  followsLinks = false,
): string {
  let line = `Checked ${counted(files, 'file')}: ${counted(fault, 'fault')}, ${counted(note, 'note')}`
  if (error > 0) line += `, ${counted(error, 'error')}`
  if (unknown > 0) {
    line += `; ${counted(unknown, 'folder or archive', 'folders or archives')} with no known game`
  }
  if (links > 0) {
    line += `; ${counted(links, 'link')} not followed${followsLinks ? '' : ' (see --follow-links)'}`
  }
  return line
}
