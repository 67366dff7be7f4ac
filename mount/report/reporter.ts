/**
 * Telling the user of problems while work goes on: on standard error, in the log file, and by a
 * progress bar. `--check` words its own verdicts.
 */
import { causeKey } from '../../src/diagnostics/causes.js'
import type { Diagnostic } from '../../src/diagnostics/log.js'
import type { Settings } from '../cli/command-line.js'
import { warn } from '../cli/output.js'
import { Journal } from './journal.js'
import { openLogFile } from './log-file.js'

export class ProblemReporter {
  /** Whether trouble with the machine has kept something from being read for now. */
  hasMetTransient = false
  private readonly file: Journal | undefined
  private readonly terminal: Journal
  private readonly causes = {
    fault: new Set<string>(),
    error: new Set<string>(),
    note: new Set<string>(),
  }
  private collected: Diagnostic[] | undefined

  constructor(
    private readonly settings: Settings,
    print = warn,
  ) {
    this.file = openLogFile(settings, [settings.source])
    this.terminal = new Journal(print, settings.verbose)
  }

  /** How many different causes of that severity there have been. */
  count(severity: Diagnostic['severity']): number {
    return this.causes[severity].size
  }

  readonly report = (diagnostic: Diagnostic): void => {
    const { quiet, verbose } = this.settings
    const { severity } = diagnostic.summary ?? diagnostic
    this.causes[severity].add(causeKey(diagnostic))
    this.hasMetTransient ||= diagnostic.isTransient
    this.file?.add(diagnostic)
    this.collected?.push(diagnostic)
    if ((severity !== 'note' || !quiet) && (verbose || !this.collected)) {
      this.terminal.add(diagnostic)
    }
  }

  /** What is reported during `work` is given back in place of being printed. */
  async collect(work: () => Promise<unknown>): Promise<Diagnostic[]> {
    this.collected = []
    try {
      await work()
      return this.collected
    } finally {
      this.collected = undefined
    }
  }

  flush(): void {
    this.terminal.flush()
  }
}
