/** `--extract`. */
import { mkdirSync } from 'node:fs'
import { withoutRepeats } from '../../src/diagnostics/log.js'
import { sum } from '../../src/io/numbers.js'
import { counted } from '../../src/io/words.js'
import type { Settings } from '../cli/command-line.js'
import { Exit, usageError } from '../cli/exit.js'
import { printLine, stopOnClosedPipe, warn } from '../cli/output.js'
import { realPathOf } from '../cli/real-path.js'
import { exitOnSignal } from '../cli/signals.js'
import { nothingMatches, openSource } from '../open-source.js'
import { Progress } from '../report/progress.js'
import { ProblemReporter } from '../report/reporter.js'
import { WorkerPool } from '../workers/pool.js'
import { nameRulesOf } from './destination.js'
import { cannotWrite, Extraction, extractUnit, type Outcome } from './extraction.js'

function exitCodeFor(problems: ProblemReporter, outcomes: readonly Outcome[]): number {
  if (problems.count('fault') > 0) return Exit.damaged
  if (problems.count('error') > 0) return Exit.unexpected
  return outcomes.find(outcome => outcome.code)?.code ?? Exit.done
}

function totalLine(
  given: string,
  written: number,
  skipped: number,
  problems: ProblemReporter,
): string {
  const counts = (['fault', 'error'] as const)
    .filter(severity => problems.count(severity) > 0)
    .map(severity => counted(problems.count(severity), severity))
  const troubles = counts.length > 0 ? `, with ${counts.join(' and ')}` : ''
  const kept = skipped > 0 ? `; ${skipped} were there already` : ''
  return `Extracted ${counted(written, 'file')} to ${given}${troubles}${kept}`
}

function tellOfRenamings(given: string, outcomes: readonly Outcome[], isVerbose: boolean): void {
  const changes = outcomes.flatMap(each => each.renamed).map(([from, to]) => `${from} to ${to}`)
  if (changes.length === 0) return
  const which = isVerbose ? `: ${changes.join(', ')}` : `, such as ${changes[0]}`
  warn(
    `note: the file system of ${given} does not take every name, so ${changes.length} were changed${which}`,
  )
}

export async function extract(
  settings: Settings,
  given: string,
  skipsExisting: boolean,
): Promise<void> {
  stopOnClosedPipe()
  let pool: WorkerPool | undefined = undefined
  exitOnSignal(() => pool?.close())
  const folder = realPathOf(given)
  if (settings.source !== undefined && folder === realPathOf(settings.source)) {
    throw usageError(`cannot extract into ${given}: it is SOURCE itself; choose another DIR`)
  }
  const progress = new Progress(settings)
  function print(line: string): void {
    progress.clear()
    warn(line)
  }
  const problems = new ProblemReporter(settings, print)
  const report = withoutRepeats(problems.report)
  const tree = await openSource(settings, report, { exclude: folder })
  try {
    mkdirSync(folder, { recursive: true })
  } catch (error) {
    throw cannotWrite(given, error)
  }

  const nameRules = nameRulesOf(folder)
  tree.nameRules = nameRules
  pool = await WorkerPool.for(tree, settings, { exclude: folder })
  await progress.start(tree.root, pool?.units)
  const extraction = new Extraction(
    tree,
    skipsExisting,
    { advance: () => progress.advance(), warn: print },
    pool?.units,
  )
  await extraction.copyDirectory(tree.root, '', folder)
  await extraction.completeGallery(folder)
  const copies = [...extraction.unitTargets].map(async ([path, target]) => {
    const done = await pool!.run(extractUnit, path, { target, skipsExisting, nameRules })
    done.diagnostics.forEach(report)
    done.warnings.forEach(print)
    progress.advance()
    return done
  })
  const outcomes = [extraction.outcome, ...(await Promise.all(copies).finally(() => pool?.close()))]
  problems.flush()
  progress.clear()

  if (!settings.quiet) tellOfRenamings(given, outcomes, settings.verbose)
  const written = sum(outcomes.map(each => each.written))
  const skipped = sum(outcomes.map(each => each.skipped))
  process.exitCode = exitCodeFor(problems, outcomes)
  if (settings.tree.only && written + skipped === 0 && !process.exitCode) {
    throw nothingMatches(settings)
  }
  if (!settings.quiet) await printLine(totalLine(given, written, skipped, problems))
}
