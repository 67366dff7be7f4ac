import { openTree } from '../../src/gallery/open.js'
import type { RetroError } from '../../src/io/errors.js'
import type { Finding } from '../../src/tree/place.js'
import type { Tree, TreeOptions } from '../../src/tree/tree.js'
import type { Settings } from '../cli/command-line.js'
import { usageError } from '../cli/failures.js'
import { warn } from '../cli/output.js'
import { causeKey } from '../report/causes.js'
import { Journal } from '../report/journal.js'
import { openLogFile } from '../report/log-file.js'

/** Opens the source or the demo.  */
export async function openSource(
  { source, tree }: Settings,
  onFinding: (finding: Finding) => void,
  more: TreeOptions = {},
): Promise<Tree> {
  const root = source ?? (await import('../../src/demo/index.js')).demoFolder()
  return openTree(root, { ...tree, ...more, onFinding })
}

/** Sends findings to the log file, if there is one, and to standard error. */
export class Listener {
  private readonly file: Journal | undefined
  private readonly terminal: Journal
  private readonly faults = new Set<string>()
  private held: Finding[] | undefined

  constructor(
    private readonly settings: Settings,
    show = warn,
  ) {
    this.file = openLogFile(settings, [settings.source])
    this.terminal = new Journal(show, settings.verbose)
  }

  /** By cause. */
  get faultCount(): number {
    return this.faults.size
  }

  readonly hear = (finding: Finding): void => {
    const isFault = (finding.summary ?? finding).severity === 'fault'
    if (isFault) this.faults.add(causeKey(finding))
    this.file?.add(finding)
    this.held?.push(finding)
    const { quiet, verbose } = this.settings
    if ((isFault || !quiet) && (verbose || !this.held)) this.terminal.add(finding)
  }

  /** What is found during `work` is given back in place of being shown. */
  async gather(work: () => Promise<void>): Promise<Finding[]> {
    const held: Finding[] = (this.held = [])
    await work().finally(() => (this.held = undefined))
    return held
  }

  flush(): void {
    this.terminal.flush()
  }
}

export function nothingMatches({ tree: { only = [] } }: Settings): RetroError {
  return usageError(`nothing matches --only ${only.join(' or ')}; --list shows the paths`)
}
