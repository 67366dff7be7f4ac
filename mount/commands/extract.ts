import { mkdirSync } from 'node:fs'
import { basename, join } from 'node:path'
import { causeOf, codeOf, RetroError } from '../../src/io/errors.js'
import { once } from '../../src/io/tasks.js'
import { counted } from '../../src/io/words.js'
import type { DirectoryNode, TreeNode } from '../../src/tree/nodes.js'
import { childPath } from '../../src/tree/paths.js'
import type { Tree } from '../../src/tree/tree.js'
import type { Settings } from '../cli/command-line.js'
import { Exit, usageError } from '../cli/failures.js'
import { printLine, stopOnClosedPipe, warn } from '../cli/output.js'
import { realPathOf } from '../cli/real-path.js'
import { exitOnSignal } from '../cli/signals.js'
import { isTaken, placeDirectory, placeFile, placeLink, removeStaleDrafts } from './destination.js'
import { Listener, nothingMatches, openSource } from './open-source.js'
import { Progress } from './progress.js'

/** Failures that every further file would meet too. */
const FATAL = ['ENOSPC', 'EDQUOT', 'EROFS', 'EIO']

function cannotWrite(path: string, error: unknown): RetroError {
  return new RetroError(
    'ENOSPC',
    `cannot write ${path}: ${causeOf(error)}; make room, or choose another DIR`,
  )
}

class Extraction {
  written = 0
  skipped = 0
  /** The exit code for entries that were sound but could not be placed. */
  outcome: number = Exit.done

  constructor(
    private readonly tree: Tree,
    private readonly skipsExisting: boolean,
    private readonly progress: Progress,
  ) {}

  /** Under `--only`, a folder that is not picked itself is made by `prepare` for the first thing that is. */
  async copyDirectory(
    directory: DirectoryNode,
    from: string,
    to: string,
    prepare: () => Promise<boolean>,
  ): Promise<void> {
    if (this.skipsExisting) removeStaleDrafts(to)
    for (const node of await directory.list().catch(() => [])) {
      const [path, target] = [childPath(from, node.identity.name), join(to, node.identity.name)]
      const place = once(async () => (await prepare()) && this.tryToPlace(node, target))
      const isPlaced = !this.tree.picks(path) || (await place())
      this.progress.advance()
      if (isPlaced && node.type === 'directory') await this.copyDirectory(node, path, target, place)
    }
  }

  private async tryToPlace(node: TreeNode, path: string): Promise<boolean> {
    try {
      // A backslash is an ordinary letter in the tree, but leads elsewhere on Windows.
      if (basename(path) !== node.identity.name) {
        this.skip(Exit.unexpected, `${path}: not a name on this system`)
      } else if (await this.place(node, path)) {
        if (node.type !== 'directory') this.written++
        return true
      } else if (this.skipsExisting && node.type !== 'directory') this.skipped++
      else {
        this.skip(
          Exit.usage,
          `${path}: exists already and is left as it is; choose an empty DIR, or resume with --skip-existing`,
        )
      }
    } catch (error) {
      // The tree has logged its own faults.
      if (error instanceof RetroError) return false
      if (FATAL.includes(codeOf(error) ?? 'EIO')) throw cannotWrite(path, error)
      this.skip(Exit.unexpected, `cannot write ${path}: ${causeOf(error)}`)
    }
    return false
  }

  private async place(node: TreeNode, path: string): Promise<boolean> {
    const { attributes } = node.identity
    if (node.type === 'directory') return placeDirectory(path, attributes)
    if (node.type === 'link') return placeLink(path, node.target)
    return !isTaken(path) && placeFile(path, await node.forExtraction(), attributes)
  }

  private skip(code: number, message: string): void {
    this.outcome ||= code
    this.progress.clear()
    warn(message)
  }
}

export async function extract(
  settings: Settings,
  given: string,
  skipsExisting: boolean,
): Promise<void> {
  stopOnClosedPipe()
  exitOnSignal()
  const folder = realPathOf(given)
  if (settings.source !== undefined && folder === realPathOf(settings.source)) {
    throw usageError(`cannot extract into ${given}: it is SOURCE itself; choose another DIR`)
  }
  const progress = new Progress(settings)
  const listener = new Listener(settings, line => {
    progress.clear()
    warn(line)
  })
  const tree = await openSource(settings, listener.hear, { exclude: folder })
  try {
    mkdirSync(folder, { recursive: true })
  } catch (error) {
    throw cannotWrite(given, error)
  }

  await progress.start(tree.root)
  const extraction = new Extraction(tree, skipsExisting, progress)
  await extraction.copyDirectory(tree.root, '', folder, async () => true)
  listener.flush()
  progress.clear()
  const { written, skipped, outcome } = extraction
  process.exitCode = listener.faultCount > 0 ? Exit.damaged : outcome
  if (settings.tree.only && written + skipped === 0 && !process.exitCode) {
    throw nothingMatches(settings)
  }
  const faults = listener.faultCount > 0 ? `, with ${counted(listener.faultCount, 'fault')}` : ''
  const kept = skipped > 0 ? `; ${skipped} were there already` : ''
  if (!settings.quiet) {
    await printLine(`Extracted ${counted(written, 'file')} to ${given}${faults}${kept}`)
  }
}
