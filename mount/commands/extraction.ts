/** Copies a tree to disk. */
import { join } from 'node:path'
import type { Diagnostic } from '../../src/diagnostics/log.js'
import { GalleryFile } from '../../src/gallery/files.js'
import { causeOf, codeOf, RetroError } from '../../src/io/errors.js'
import { once } from '../../src/io/memo.js'
import { childPath } from '../../src/io/paths.js'
import { type DirectoryNode, nodesOf, type TreeNode } from '../../src/vfs/nodes.js'
import { type NameRules, renamingsIn } from '../../src/vfs/portable-names.js'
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
  /** For each file or folder that got another name, its own and that one. */
  renamed: [from: string, to: string][]
  /** The exit code for entries that were sound but could not be placed. */
  code: number
}

interface Observer {
  advance(): void
  warn(message: string): void
}

export class Extraction {
  readonly outcome: Outcome = { written: 0, skipped: 0, renamed: [], code: Exit.done }
  /** For each work unit that was reached, the folder that a worker is to fill. */
  readonly unitTargets = new Map<string, string>()
  private hasPages = false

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
    const nodes = await nodesOf(directory)
    const renamings = await renamingsIn(directory, nodes, this.tree.nameRules)
    for (const node of nodes) {
      const { name } = node.identity
      const path = childPath(from, name)
      const target = join(to, renamings.get(name) ?? name)
      const place = once(async () => {
        if (renamings.has(name)) this.outcome.renamed.push([name, renamings.get(name)!])
        return (await prepare()) && this.tryToPlace(node, target)
      })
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

  /** The pages that `--only` has picked need the script and the style sheet, which it may not have. */
  async completeGallery(to: string): Promise<void> {
    for (const node of this.hasPages ? await nodesOf(this.tree.root) : []) {
      const { name } = node.identity
      const isShared = node instanceof GalleryFile && !name.endsWith('.html')
      if (isShared && !this.tree.picks(name) && !isTaken(join(to, name))) {
        await this.tryToPlace(node, join(to, name))
      }
    }
  }

  private async tryToPlace(node: TreeNode, path: string): Promise<boolean> {
    this.hasPages ||= node instanceof GalleryFile
    try {
      if (await this.place(node, path)) {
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

interface UnitInput {
  target: string
  skipsExisting: boolean
  nameRules: NameRules
}

export async function extractUnit(
  { tree, path, directory, reportTo }: WorkUnit,
  { target, skipsExisting, nameRules }: UnitInput,
): Promise<Outcome & { diagnostics: Diagnostic[]; warnings: string[] }> {
  const diagnostics: Diagnostic[] = []
  const warnings: string[] = []
  tree.nameRules = nameRules
  reportTo(diagnostic => diagnostics.push(diagnostic))
  const extraction = new Extraction(tree, skipsExisting, {
    advance() {},
    warn: message => warnings.push(message),
  })
  await extraction.copyDirectory(directory, path, target)
  return { ...extraction.outcome, diagnostics, warnings }
}
