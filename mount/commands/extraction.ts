/** Copies a tree to disk. */
import { basename, join } from 'node:path'
import type { Diagnostic } from '../../src/diagnostics/log.js'
import { causeOf, codeOf, RetroError } from '../../src/io/errors.js'
import { once } from '../../src/io/memo.js'
import { childPath } from '../../src/io/paths.js'
import { type DirectoryNode, nodesOf, type TreeNode } from '../../src/vfs/nodes.js'
import type { Tree } from '../../src/vfs/tree.js'
import { Exit } from '../cli/exit.js'
import type { WorkUnit } from '../workers/worker.js'
import { isTaken, placeDirectory, placeFile, placeLink, removeStaleDrafts } from './destination.js'

/** Failures that every further file would meet too. */
const FATAL = ['ENOSPC', 'EDQUOT', 'EROFS', 'EIO']

export function cannotWrite(path: string, error: unknown): RetroError {
  return new RetroError(
    'ENOSPC',
    `cannot write ${path}: ${causeOf(error)}; make room, or choose another DIR`,
  )
}

export interface Outcome {
  written: number
  skipped: number
  /** The exit code for entries that were sound but could not be placed. */
  code: number
}

interface Observer {
  advance(): void
  warn(message: string): void
}

export class Extraction {
  readonly outcome: Outcome = { written: 0, skipped: 0, code: Exit.done }
  /** For each work unit that was reached, the folder that a worker is to fill. */
  readonly unitTargets = new Map<string, string>()

  constructor(
    private readonly tree: Tree,
    private readonly skipsExisting: boolean,
    private readonly observer: Observer,
    /** The paths of the directories that workers copy. */
    private readonly units?: ReadonlySet<string>,
  ) {}

  /** Under `--only`, a folder that is not picked itself is made by `prepare` for the first thing that is. */
  async copyDirectory(
    directory: DirectoryNode,
    from: string,
    to: string,
    prepare = async (): Promise<boolean> => true,
  ): Promise<void> {
    if (this.skipsExisting) removeStaleDrafts(to)
    for (const node of await nodesOf(directory)) {
      const path = childPath(from, node.identity.name)
      const target = join(to, node.identity.name)
      const place = once(async () => (await prepare()) && this.tryToPlace(node, target))
      const isPlaced = !this.tree.picks(path) || (await place())
      const isToCopy = isPlaced && node.type === 'directory'
      if (isToCopy && this.units?.has(path)) {
        this.unitTargets.set(path, target)
        continue
      }
      this.observer.advance()
      if (isToCopy) await this.copyDirectory(node, path, target, place)
    }
  }

  private async tryToPlace(node: TreeNode, path: string): Promise<boolean> {
    try {
      // A backslash is an ordinary letter in the tree, but leads elsewhere on Windows.
      if (basename(path) !== node.identity.name) {
        this.skip(Exit.unexpected, `${path}: not a name on this system`)
      } else if (await this.place(node, path)) {
        if (node.type !== 'directory') this.outcome.written++
        return true
      } else if (this.skipsExisting && node.type !== 'directory') this.outcome.skipped++
      else {
        this.skip(
          Exit.usage,
          `${path}: exists already and is left as it is; choose an empty DIR, or resume with --skip-existing`,
        )
      }
    } catch (error) {
      // The tree has logged its own errors.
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
    this.outcome.code ||= code
    this.observer.warn(message)
  }
}

export async function extractUnit(
  { tree, path, directory, reportTo }: WorkUnit,
  { target, skipsExisting }: { target: string; skipsExisting: boolean },
): Promise<Outcome & { diagnostics: Diagnostic[]; warnings: string[] }> {
  const diagnostics: Diagnostic[] = []
  const warnings: string[] = []
  reportTo(diagnostic => diagnostics.push(diagnostic))
  const extraction = new Extraction(tree, skipsExisting, {
    advance() {},
    warn: message => warnings.push(message),
  })
  await extraction.copyDirectory(directory, path, target)
  return { ...extraction.outcome, diagnostics, warnings }
}
