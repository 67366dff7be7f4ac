/** Reads everything in a tree, and sorts what is wrong by the game that it belongs to. */
import {
  type Diagnostic,
  pathOf,
  type ScopedLog,
  withoutRepeats,
} from '../../src/diagnostics/log.js'
import { foreignKind } from '../../src/formats/foreign.js'
import { HEAD_BYTES } from '../../src/formats/format.js'
import { RetroError } from '../../src/io/errors.js'
import { childPath } from '../../src/io/paths.js'
import { readStart } from '../../src/io/source.js'
import type { MaybePromise } from '../../src/io/tasks.js'
import { type DirectoryNode, type FileNode, nodesOf } from '../../src/vfs/nodes.js'
import type { Tree } from '../../src/vfs/tree.js'
import type { WorkerPool } from '../workers/pool.js'
import type { WorkUnit } from '../workers/worker.js'
import { familiesIn, type Family } from './families.js'

/** What was found about one game. */
export interface GameResult {
  path: string
  /** What the game is, for people. */
  what: string
  format?: string
  diagnostics: Diagnostic[]
  /** Set for a folder or an archive that holds no known game. */
  unknown?: Census
}

/** What lies at any depth in a directory. */
export interface Census {
  games: number
  /** The files that no format has recognised, and how many of those a checksum has covered. */
  files: number
  checksummed: number
}

function addUp(total: Census, part: Census): void {
  total.games += part.games
  total.files += part.files
  total.checksummed += part.checksummed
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
  census: Census
  /** The diagnostics that belong to none of `results`. */
  unclaimed: Diagnostic[]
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
    const isGame = format?.title !== undefined || (!format && !root.scansChildren)
    const census = await this.visit(
      root,
      '',
      format?.title !== undefined,
      tree.services.filter !== undefined,
    )
    const unknown =
      !isGame && census.games === 0 && (census.files > 0 || this.resultCount === 0)
        ? census
        : undefined
    if (unknown || this.unclaimed.length > 0 || this.resultCount === 0) {
      await this.emit({
        path: given,
        what: summary,
        format: format?.name,
        diagnostics: this.unclaimed,
        unknown,
      })
    }
  }

  /** Inside a game, whatever is found belongs to that game. */
  async visit(
    directory: DirectoryNode,
    path: string,
    isInGame: boolean,
    isFiltered = false,
  ): Promise<Census> {
    const report = this.unitReports.get(path)
    if (report) return this.merge(await report)
    const resultsBefore = this.resultCount
    const nodes = await nodesOf(directory)
    const families = isInGame ? [] : await familiesIn(directory, nodes)
    const census = {
      games: families.filter(family => !family.isCommon).length,
      files: 0,
      checksummed: 0,
    }
    for (const node of nodes) {
      if (node.type === 'directory') {
        const isGame = node.detection?.format.title !== undefined || !node.scansChildren
        addUp(
          census,
          await this.visit(
            node,
            childPath(path, node.identity.name),
            isInGame || isGame,
            isFiltered,
          ),
        )
      } else if (node.type === 'file') {
        const isUnrecognised = !isInGame && !node.detection && node.identity.madeFrom === undefined
        if (isUnrecognised) {
          addUp(census, { games: 0, files: 1, checksummed: Number(directory.hasChecksums) })
        }
        await this.read(node, isUnrecognised ? directory.log : undefined)
      } else this.tally.links++
      this.observer.advance()
    }
    if (isInGame) return census

    await this.emitFamilies(directory.log, families, path === '')
    if (path === '') return census
    // A folder of videos or pictures alone has been understood, and one in which --only matches nothing has not been looked at.
    const isUnknown =
      census.games === 0 &&
      (census.files > 0 || (this.resultCount === resultsBefore && !isFiltered))
    await this.emitRest(directory, isUnknown ? census : undefined, !path.includes('/'))
    return census
  }

  /** A diagnostic goes to the family of its file, or else to the folder's first. */
  private async emitFamilies(
    log: ScopedLog,
    [first, ...others]: Family[],
    isRoot: boolean,
  ): Promise<void> {
    if (!first) return
    const results = others.map(family => ({
      ...family,
      diagnostics: this.claim(family.memberPaths),
    }))
    if (first.isCommon) await this.emit({ ...first, diagnostics: this.claim(first.memberPaths) })
    else {
      await this.emit({
        ...first,
        diagnostics: isRoot ? this.unclaimed.splice(0) : this.claim([log.path]),
      })
    }
    for (const result of results) await this.emit(result)
  }

  /** An archive takes what no game in it has taken. So does whatever lies directly in the source and holds no game. */
  private async emitRest(
    { detection, log }: DirectoryNode,
    unknown: Census | undefined,
    isAtTop: boolean,
  ): Promise<void> {
    const isNamed = unknown && isAtTop
    const diagnostics = detection || isNamed ? this.claim([log.path]) : []
    if (!isNamed && diagnostics.length === 0) return
    const what = detection?.summary ?? 'a folder'
    await this.emit({ path: log.path, what, format: detection?.format.name, diagnostics, unknown })
  }

  private async merge({ all, results, tally, census, unclaimed }: UnitReport): Promise<Census> {
    const rest = new Set(unclaimed)
    for (const diagnostic of all) {
      if (rest.delete(diagnostic)) this.report(diagnostic)
      else this.observer.onDiagnostic(diagnostic)
    }
    this.unclaimed.push(...rest)
    for (const result of results) await this.emit(result)
    this.tally.files += tally.files
    this.tally.links += tally.links
    return census
  }

  /** Takes the unclaimed diagnostics that concern these paths or anything below them. */
  private claim(paths: readonly string[]): Diagnostic[] {
    const isClaimed = (diagnostic: Diagnostic): boolean =>
      paths.some(path => isWithin(pathOf(diagnostic), path))
    const claimed = this.unclaimed.filter(isClaimed)
    if (claimed.length > 0) this.unclaimed = this.unclaimed.filter(each => !isClaimed(each))
    return claimed
  }

  private async emit({ path, what, format, diagnostics, unknown }: GameResult): Promise<void> {
    this.resultCount++
    await this.observer.onResult({ path, what, format, diagnostics, unknown })
  }

  /** `folderLog` is given for a file that may be of a kind that is not read. */
  private async read(file: FileNode, folderLog: ScopedLog | undefined): Promise<void> {
    this.tally.files++
    try {
      await readThrough(file)
      if (!folderLog) return
      const { name } = file.identity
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
  const census = await inspection.visit(unit.directory, unit.path, false)
  return { all, results, census, tally: inspection.tally, unclaimed: inspection.unclaimed }
}
