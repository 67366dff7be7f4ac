/** `--check`. */
import { causesOf } from '../../src/diagnostics/causes.js'
import type { Settings } from '../cli/command-line.js'
import { Exit, exitCodeOf, messageOf } from '../cli/exit.js'
import { JsonArray, printLine, stopOnClosedPipe, warn } from '../cli/output.js'
import { exitOnSignal } from '../cli/signals.js'
import { nothingMatches, openSource } from '../open-source.js'
import { openLogFile } from '../report/log-file.js'
import { Progress } from '../report/progress.js'
import { WorkerPool } from '../workers/pool.js'
import {
  lineOfTotals,
  linesOfResult,
  recordOfResult,
  type Totals,
  verdictOf,
} from './check-output.js'
import { Inspection } from './inspection.js'

/** Damage decides the exit code whatever else has happened, and otherwise the first failure does. */
function noteExitCode(code: number): void {
  if (code === Exit.damaged || !process.exitCode) process.exitCode = code
}

async function inspect(
  inspection: Inspection,
  settings: Settings,
  progress: Progress,
): Promise<void> {
  const tree = await openSource(settings, inspection.report)
  const pool = await WorkerPool.for(tree, settings)
  try {
    await progress.start(tree.root, pool?.units)
    await inspection.run(tree, settings.source ?? 'demo', pool)
  } finally {
    tree.close()
    await pool?.close()
  }
}

export async function check(
  settings: Settings,
  sources: readonly (string | undefined)[],
  asJson: boolean,
): Promise<void> {
  stopOnClosedPipe()
  exitOnSignal()
  const logFile = openLogFile(settings, sources)
  const json = asJson ? new JsonArray() : undefined
  const totals: Totals = { files: 0, links: 0, fault: 0, note: 0, error: 0, unknown: 0 }
  const progress = new Progress(settings)
  let hasOpenedAny = false
  for (const source of sources) {
    const games: object[] = []
    const inspection = new Inspection({
      advance: () => progress.advance(),
      onDiagnostic: diagnostic => logFile?.add(diagnostic),
      async onResult(result) {
        const causes = causesOf(result.diagnostics)
        for (const { lead } of causes) totals[lead.severity]++
        if (verdictOf(result, causes) === 'unknown') totals.unknown++
        if (totals.fault > 0) noteExitCode(Exit.damaged)
        if (totals.error > 0) noteExitCode(Exit.unexpected)
        progress.clear()
        if (json) games.push(recordOfResult(result, causes))
        else for (const line of linesOfResult(result, causes, settings)) await printLine(line)
      },
    })
    let error: string | undefined
    try {
      await inspect(inspection, { ...settings, source }, progress)
      hasOpenedAny = true
    } catch (failure) {
      if (exitCodeOf(failure) === Exit.usage) throw failure
      noteExitCode(exitCodeOf(failure))
      error = messageOf(failure)
    }
    progress.clear()
    if (error) warn(error)
    totals.files += inspection.tally.files
    totals.links += inspection.tally.links
    await json?.add({ source: source ?? 'demo', ...inspection.tally, error, games })
  }
  await json?.end()
  if (!json && !settings.quiet && hasOpenedAny) {
    await printLine(lineOfTotals(totals, settings.tree.followLinks))
  }
  if (settings.tree.only && totals.files + totals.links === 0 && !process.exitCode) {
    throw nothingMatches(settings)
  }
}
