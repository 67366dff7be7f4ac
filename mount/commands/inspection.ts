/** Reads everything in a tree, and sorts what is wrong by the game that it belongs to. */
import {
  type Diagnostic,
  pathOf,
  type ScopedLog,
  withoutRepeats,
} from '../../src/diagnostics/log.js'
import { foreignKind } from '../../src/formats/foreign.js'
import { type Format, HEAD_BYTES } from '../../src/formats/format.js'
import { RetroError } from '../../src/io/errors.js'
import { childPath } from '../../src/io/paths.js'
import { readStart } from '../../src/io/source.js'
import type { MaybePromise } from '../../src/io/tasks.js'
import { type DirectoryNode, type FileNode, nodesOf, type TreeNode } from '../../src/vfs/nodes.js'
import type { Tree } from '../../src/vfs/tree.js'
import type { WorkerPool } from '../workers/pool.js'
import type { WorkUnit } from '../workers/worker.js'

/** What was found about one game. */
export interface GameResult {
  path: string
  /** What the game is, for people. */
  what: string
  format?: string
  diagnostics: Diagnostic[]
}

export interface Tally {
  files: number
  links: number
}

export interface Observer {
  onResult(result: GameResult): MaybePromise<void>
  onDiagnostic(diagnostic: Diagnostic): void
  advance(): void
}

/** What a worker thread has found in its unit. */
interface UnitReport {
  all: Diagnostic[]
  results: GameResult[]
  tally: Tally
  /** The diagnostics that belong to none of `results`. */
  unclaimed: Diagnostic[]
}

/** The files of one family in one folder, which count as one game. */
interface Family extends Omit<GameResult, 'diagnostics'> {
  memberPaths: string[]
}

const buffer = Buffer.allocUnsafeSlow(256 * 1024)

/** A file of no size is read once too, for it may fail to unpack. */
async function readThrough(file: FileNode): Promise<void> {
  for (let at = 0; at < Math.max(file.size, 1); at += buffer.length) {
    await file.readInto(buffer.subarray(0, file.size - at), at)
  }
}

function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(`${folder.replace(/\/+$/, '')}/`)
}

async function familiesIn(directory: DirectoryNode, nodes: readonly TreeNode[]): Promise<Family[]> {
  const { log } = directory
  const families = new Map<Format, Family>()
  for (const { format, summary } of await directory.games().catch(() => [])) {
    families.set(format, { path: log.path, what: summary, format: format.name, memberPaths: [] })
  }
  for (const node of nodes) {
    const detection = node.type === 'link' ? undefined : node.detection
    if (!detection?.format.title) continue
    const { format, summary } = detection
    const { path } = log.about(node.identity.name)
    const family = families.get(format) ?? {
      path,
      what: summary,
      format: format.name,
      memberPaths: [],
    }
    families.set(format, family)
    family.memberPaths.push(path)
    // A family of several files goes by its folder.
    if (family.path !== path && family.path !== log.path) {
      Object.assign(family, { path: log.path, what: format.title })
    }
  }
  return [...families.values()]
}

export class Inspection {
  readonly tally: Tally = { files: 0, links: 0 }
  /** The diagnostics that no game has been given yet. */
  unclaimed: Diagnostic[] = []
  private resultCount = 0
  private readonly unitReports = new Map<string, Promise<UnitReport>>()

  constructor(private readonly observer: Observer) {}

  /** Two threads may come upon the same problem. */
  readonly report = withoutRepeats(diagnostic => {
    this.observer.onDiagnostic(diagnostic)
    this.unclaimed.push(diagnostic)
  })

  async run(tree: Tree, given: string, pool?: WorkerPool): Promise<void> {
    const { root, summary } = tree
    const format = root.detection?.format
    for (const path of pool?.units ?? []) {
      const earlier = this.claim([(await tree.findDirectory(path)).log.path])
      const report = pool!.run(inspectUnit, path, earlier)
      // A failure is seen when the walk comes to this unit.
      report.catch(() => {})
      this.unitReports.set(path, report)
    }
    await this.visit(root, '', format?.title !== undefined, true)
    if (this.unclaimed.length > 0 || this.resultCount === 0) {
      await this.emit({
        path: given,
        what: summary,
        format: format?.name,
        diagnostics: this.unclaimed,
      })
    }
  }

  /** Inside a game, whatever is found belongs to that game. */
  async visit(
    directory: DirectoryNode,
    path: string,
    isInGame: boolean,
    isRoot = false,
  ): Promise<void> {
    const report = this.unitReports.get(path)
    if (report) return this.merge(await report)
    const nodes = await nodesOf(directory)
    const families = isInGame ? [] : await familiesIn(directory, nodes)
    for (const node of nodes) {
      if (node.type === 'directory') {
        const isGame = node.detection?.format.title !== undefined || !node.scansChildren
        await this.visit(node, childPath(path, node.identity.name), isInGame || isGame)
      } else if (node.type === 'file') await this.read(node, directory.log, !isInGame)
      else this.tally.links++
      this.observer.advance()
    }
    if (!isInGame) await this.conclude(directory, families, isRoot)
  }

  /** A diagnostic goes to the family of its file, or else to the folder's first, or else up to an archive. */
  private async conclude(
    { detection, log }: DirectoryNode,
    families: Family[],
    isRoot: boolean,
  ): Promise<void> {
    const [first, ...others] = families
    const results = others.map(family => ({
      ...family,
      diagnostics: this.claim(family.memberPaths),
    }))
    if (first) {
      results.unshift({
        ...first,
        diagnostics: isRoot ? this.unclaimed.splice(0) : this.claim([log.path]),
      })
    }
    for (const result of results) await this.emit(result)
    if (!detection || isRoot) return
    const diagnostics = this.claim([log.path])
    const { summary: what, format } = detection
    if (diagnostics.length > 0) {
      await this.emit({ path: log.path, what, format: format.name, diagnostics })
    }
  }

  private async merge({ all, results, tally, unclaimed }: UnitReport): Promise<void> {
    const rest = new Set(unclaimed)
    for (const diagnostic of all) {
      if (rest.delete(diagnostic)) this.report(diagnostic)
      else this.observer.onDiagnostic(diagnostic)
    }
    this.unclaimed.push(...rest)
    for (const result of results) await this.emit(result)
    this.tally.files += tally.files
    this.tally.links += tally.links
  }

  /** Takes the unclaimed diagnostics that concern these paths or anything below them. */
  private claim(paths: readonly string[]): Diagnostic[] {
    const isClaimed = (diagnostic: Diagnostic): boolean =>
      paths.some(path => isWithin(pathOf(diagnostic), path))
    const claimed = this.unclaimed.filter(isClaimed)
    if (claimed.length > 0) this.unclaimed = this.unclaimed.filter(each => !isClaimed(each))
    return claimed
  }

  private async emit({ path, what, format, diagnostics }: GameResult): Promise<void> {
    this.resultCount++
    await this.observer.onResult({ path, what, format, diagnostics })
  }

  private async read(file: FileNode, folderLog: ScopedLog, mayBeForeign: boolean): Promise<void> {
    this.tally.files++
    try {
      await readThrough(file)
      const { name, madeFrom } = file.identity
      if (!mayBeForeign || file.detection || madeFrom) return
      const kind = foreignKind(name, await readStart(file, HEAD_BYTES), file.size)
      if (kind) folderLog.about(name).note(`it is ${kind}, which is not read`)
    } catch (error) {
      // The tree has logged its own errors.
      if (!(error instanceof RetroError)) throw error
    }
  }
}

/** `earlier` is what the main thread has found about the unit. */
export async function inspectUnit(unit: WorkUnit, earlier: Diagnostic[]): Promise<UnitReport> {
  const all: Diagnostic[] = []
  const results: GameResult[] = []
  const inspection = new Inspection({
    onResult(result) {
      results.push(result)
    },
    onDiagnostic: diagnostic => all.push(diagnostic),
    advance() {},
  })
  inspection.unclaimed = earlier
  unit.reportTo(inspection.report)
  await inspection.visit(unit.directory, unit.path, false)
  return { all, results, tally: inspection.tally, unclaimed: inspection.unclaimed }
}
