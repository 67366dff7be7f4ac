import { mkdirSync } from 'node:fs'
import { constants } from 'node:os'
import { basename, join } from 'node:path'
import { causeOf, codeOf, RetroError } from '../../src/io/errors.js'
import type { DirectoryNode, TreeNode } from '../../src/tree/nodes.js'
import { walk } from '../../src/tree/tree.js'
import type { Settings } from '../cli/command-line.js'
import { Exit, usageError } from '../cli/failures.js'
import { counted, print, stopOnClosedPipe } from '../cli/output.js'
import { realPathOf } from '../cli/real-path.js'
import { endingSignal } from '../cli/signals.js'
import { isTaken, placeDirectory, placeFile, placeLink } from './destination.js'
import { openSource, showOnStandardError } from './open-source.js'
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
  /** The exit code for entries that were sound but could not be placed. */
  outcome: number = Exit.done

  constructor(
    private readonly progress: Progress,
    private readonly warn: (line: string) => void,
  ) {}

  async copyDirectory(directory: DirectoryNode, folder: string): Promise<void> {
    for (const node of await directory.list().catch(() => [])) {
      const path = join(folder, node.identity.name)
      const isPlaced = await this.tryToPlace(node, path)
      this.progress.advance()
      if (isPlaced && node.type === 'directory') await this.copyDirectory(node, path)
      else if (isPlaced) this.written++
    }
  }

  private async tryToPlace(node: TreeNode, path: string): Promise<boolean> {
    try {
      // A backslash is an ordinary letter in the tree, but leads elsewhere on Windows.
      if (basename(path) !== node.identity.name) {
        this.skip(Exit.unexpected, `${path}: not a name on this system`)
      } else if (await this.place(node, path)) return true
      else {
        this.skip(Exit.usage, `${path}: exists already and is left as it is; choose an empty DIR`)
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
    this.warn(message)
  }
}

async function countNodes(root: DirectoryNode): Promise<number> {
  let count = 0
  for (const nodes = walk(root); !(await nodes.next()).done;) count++
  return count
}

export async function extract(settings: Settings, given: string): Promise<void> {
  stopOnClosedPipe()
  // Ending through `exit` removes the file that was being written.
  void endingSignal().then(signal => process.exit(128 + constants.signals[signal]))
  const folder = realPathOf(given)
  if (settings.source !== undefined && folder === realPathOf(settings.source)) {
    throw usageError(`cannot extract into ${given}: it is SOURCE itself; choose another DIR`)
  }
  const progress = new Progress()
  const warn = (line: string): void => {
    progress.clear()
    showOnStandardError(line)
  }
  const { tree, counts } = await openSource(settings, { exclude: folder, show: warn })
  try {
    mkdirSync(folder, { recursive: true })
  } catch (error) {
    throw cannotWrite(given, error)
  }

  if (process.stderr.isTTY && !settings.quiet) progress.start(await countNodes(tree.root))
  const extraction = new Extraction(progress, warn)
  await extraction.copyDirectory(tree.root, folder)
  progress.clear()
  process.exitCode = counts.fault > 0 ? Exit.damaged : extraction.outcome
  const faults = counts.fault > 0 ? `, with ${counted(counts.fault, 'fault')}` : ''
  if (!settings.quiet) {
    await print(`Extracted ${counted(extraction.written, 'file')} to ${given}${faults}\n`)
  }
}
