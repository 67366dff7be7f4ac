import { counted } from '../../src/io/words.js'
import { type Finding, pathOf } from '../../src/tree/place.js'
import type { Settings } from '../cli/command-line.js'
import { Exit, exitCodeOf, messageOf } from '../cli/failures.js'
import { JsonArray, printLine, stopOnClosedPipe, warn } from '../cli/output.js'
import { exitOnSignal } from '../cli/signals.js'
import { Crew } from '../crew/crew.js'
import { andMore, type Cause, causesOf, verdictOn } from '../report/causes.js'
import { openLogFile } from '../report/log-file.js'
import { Inspection, type Tally, type Verdict } from './inspection.js'
import { nothingMatches, openSource } from './open-source.js'
import { Progress } from './progress.js'

const INDENT = '  '

/** Within a verdict, a path need not repeat the game's. */
function relativePath(finding: Finding, game: string): string {
  const path = pathOf(finding)
  return path === game ? '' : path.startsWith(`${game}/`) ? path.slice(game.length + 1) : path
}

function* linesFor(
  { path, what }: Verdict,
  causes: readonly Cause[],
  { verbose, quiet }: Settings,
): Generator<string> {
  const game = path.replace(/(?<=.)\/+$/, '')
  const line = (finding: Finding): string =>
    [finding.severity, relativePath(finding, game), finding.cause].filter(Boolean).join(': ')
  const verdict = verdictOn(causes)
  if (quiet && verdict === 'sound') return
  yield `${game}: ${what}: ${verdict}`
  for (const { lead, findings } of causes) {
    if (quiet && lead.severity === 'note') continue
    const isSummary = lead !== findings[0]
    if (isSummary || !verbose) {
      yield (
        INDENT +
        line(lead) +
        (!isSummary && findings.length > 1 ? `; ${andMore(findings.length - 1)}` : '')
      )
    }
    if (verbose) {
      for (const finding of findings) yield INDENT.repeat(isSummary ? 2 : 1) + line(finding)
    }
  }
}

/** docs/checking.md describes this shape. */
function gameRecord({ path, what, format }: Verdict, causes: readonly Cause[]): object {
  return {
    path,
    what,
    format: format ?? null,
    verdict: verdictOn(causes),
    causes: causes.map(({ lead, findings }) => ({
      severity: lead.severity,
      cause: lead.cause,
      entries: findings.map(finding => ({
        path: pathOf(finding),
        severity: finding.severity,
        cause: finding.cause,
      })),
    })),
  }
}

function totalLine(
  { files, links }: Tally,
  counts: Record<Finding['severity'], number>,
  followsLinks = false,
): string {
  const unfollowed =
    links > 0
      ? `; ${counted(links, 'link')} not followed${followsLinks ? '' : ' (see --follow-links)'}`
      : ''
  return `Checked ${counted(files, 'file')}: ${counted(counts.fault, 'fault')}, ${counted(counts.note, 'note')}${unfollowed}`
}

export async function check(
  settings: Settings,
  sources: readonly (string | undefined)[],
  asJson: boolean,
): Promise<void> {
  stopOnClosedPipe()
  exitOnSignal()
  const log = openLogFile(settings, sources)
  const json = asJson ? new JsonArray() : undefined
  const total = { files: 0, links: 0 }
  const counts = { fault: 0, note: 0 }
  const progress = new Progress(settings)
  let opened = 0
  for (const source of sources) {
    const games: object[] = []
    const inspection = new Inspection({
      advance: () => progress.advance(),
      finding: finding => log?.add(finding),
      async verdict(verdict) {
        const causes = causesOf(verdict.findings)
        for (const { lead } of causes) counts[lead.severity]++
        if (counts.fault > 0) process.exitCode = Exit.damaged
        if (json) return void games.push(gameRecord(verdict, causes))
        progress.clear()
        for (const line of linesFor(verdict, causes, settings)) await printLine(line)
      },
    })
    let error: string | undefined
    try {
      const tree = await openSource({ ...settings, source }, inspection.add)
      const crew = await Crew.for(tree, { ...settings, source })
      await progress.start(tree.root, crew?.shares)
      await inspection
        .run(tree, source ?? 'demo', crew)
        .finally(tree.close)
        .finally(() => crew?.dismiss())
      opened++
    } catch (failure) {
      const code = exitCodeOf(failure)
      if (code === Exit.usage || code === Exit.unexpected) throw failure
      if (code === Exit.damaged || !process.exitCode) process.exitCode = code
      warn((error = messageOf(failure)))
    }
    progress.clear()
    total.files += inspection.tally.files
    total.links += inspection.tally.links
    await json?.add({ source: source ?? 'demo', ...inspection.tally, error, games })
  }
  await json?.end()
  if (!json && !settings.quiet && opened > 0) {
    await printLine(totalLine(total, counts, settings.tree.followLinks))
  }
  if (settings.tree.only && total.files + total.links === 0 && !process.exitCode) {
    throw nothingMatches(settings)
  }
}
