/** Reads everything in a tree, and gives a verdict on each game. */
import { foreignKind } from '../../src/formats/foreign.js'
import { type Format, HEAD_BYTES } from '../../src/formats/format.js'
import { RetroError } from '../../src/io/errors.js'
import { readStart } from '../../src/io/source.js'
import type { DirectoryNode, FileNode, TreeNode } from '../../src/tree/nodes.js'
import { childPath } from '../../src/tree/paths.js'
import { type Finding, pathOf, type Place, withoutRepeats } from '../../src/tree/place.js'
import type { Tree } from '../../src/tree/tree.js'
import type { Crew } from '../crew/crew.js'
import type { Share } from '../crew/member.js'

export interface Verdict {
  path: string
  /** What it is, for people. */
  what: string
  format?: string
  findings: Finding[]
}

export interface Tally {
  files: number
  links: number
}

export interface Observer {
  verdict(verdict: Verdict): Promise<void>
  finding(finding: Finding): void
  advance(): void
}

/** What a worker thread has found in its share. */
interface Report {
  heard: Finding[]
  verdicts: Verdict[]
  tally: Tally
  rest: Finding[]
}

/** The files of one family in one folder. */
interface Family extends Verdict {
  members: TreeNode[]
}

const isWithin = (path: string, folder: string): boolean =>
  path === folder || path.startsWith(`${folder.replace(/\/+$/, '')}/`)

export class Inspection {
  readonly tally: Tally = { files: 0, links: 0 }
  private findings: Finding[] = []
  private verdicts = 0

  private readonly reports = new Map<string, Promise<Report>>()

  constructor(private readonly observer: Observer) {}

  /** Two threads may come upon the same. */
  readonly add = withoutRepeats(finding => {
    this.observer.finding(finding)
    this.findings.push(finding)
  })

  async run(tree: Tree, given: string, crew?: Crew): Promise<void> {
    const { root, summary } = tree
    const format = root.subject?.format
    for (const path of crew?.shares ?? []) {
      const input = this.take([(await tree.findDirectory(path)).place.path])
      const report = crew!.run({ name: 'inspectShare', path, input })
      // It is awaited in its turn.
      report.catch(() => {})
      this.reports.set(path, report)
    }
    await this.visit(root, '', format?.title !== undefined, true)
    if (this.findings.length > 0 || this.verdicts === 0) {
      await this.pronounce({
        path: given,
        what: summary,
        format: format?.name,
        findings: this.findings,
      })
    }
  }

  /** Gives the findings that belong to no verdict within. */
  async runOnShare({ directory, path }: Share, earlier: Finding[]): Promise<Finding[]> {
    this.findings = earlier
    await this.visit(directory, path, false)
    return this.findings
  }

  private async takeOver({ heard, verdicts, tally, rest }: Report): Promise<void> {
    const unclaimed = new Set(rest)
    for (const finding of heard) {
      if (unclaimed.delete(finding)) this.add(finding)
      else this.observer.finding(finding)
    }
    this.findings.push(...unclaimed)
    for (const verdict of verdicts) await this.pronounce(verdict)
    this.tally.files += tally.files
    this.tally.links += tally.links
  }

  /** Inside a game, whatever is found belongs to that game. */
  private async visit(
    directory: DirectoryNode,
    path: string,
    isInGame: boolean,
    isRoot = false,
  ): Promise<void> {
    const report = this.reports.get(path)
    if (report) return this.takeOver(await report)
    const nodes = await directory.list().catch(() => undefined)
    const families = isInGame || !nodes ? [] : await this.familiesIn(directory, nodes)
    for (const node of nodes ?? []) {
      if (node.type === 'directory') {
        await this.visit(
          node,
          childPath(path, node.identity.name),
          isInGame || node.subject?.format.title !== undefined || !node.isOrdinary,
        )
      } else if (node.type === 'file') await this.read(node, directory.place, !isInGame)
      else this.tally.links++
      this.observer.advance()
    }
    if (isInGame) return

    // A finding goes to the family of its file, or else to the folder's first, or else up to an archive.
    for (const family of families.toReversed()) {
      const paths = family.members.map(({ identity }) => directory.place.about(identity.name).path)
      family.findings = this.take(
        family === families[0] ? [directory.place.path] : paths,
        isRoot && family === families[0],
      )
    }
    for (const family of families) await this.pronounce(family)
    const { subject, place } = directory
    const rest = subject && !isRoot ? this.take([place.path]) : []
    if (rest.length > 0) {
      await this.pronounce({
        path: place.path,
        what: subject!.summary,
        format: subject!.format.name,
        findings: rest,
      })
    }
  }

  private async familiesIn(
    directory: DirectoryNode,
    nodes: readonly TreeNode[],
  ): Promise<Family[]> {
    const { place } = directory
    const families = new Map<Format, Family>()
    for (const { format, summary } of await directory.subjects()) {
      families.set(format, {
        path: place.path,
        what: summary,
        format: format.name,
        findings: [],
        members: [],
      })
    }
    for (const node of nodes) {
      const subject = node.type === 'link' ? undefined : node.subject
      const title = subject?.format.title
      if (!subject || !title) continue
      const { format, summary } = subject
      const family = families.get(format)
      if (!family) {
        const path = place.about(node.identity.name).path
        families.set(format, {
          path,
          what: summary,
          format: format.name,
          findings: [],
          members: [node],
        })
      } else if (family.members.push(node) > 1 && family.path !== place.path) {
        Object.assign(family, { path: place.path, what: title })
      }
    }
    return [...families.values()]
  }

  private take(paths: readonly string[], all = false): Finding[] {
    const isTaken = (finding: Finding): boolean =>
      all || paths.some(path => isWithin(pathOf(finding), path))
    const taken = this.findings.filter(isTaken)
    if (taken.length > 0) this.findings = this.findings.filter(finding => !isTaken(finding))
    return taken
  }

  private pronounce({ path, what, format, findings }: Verdict): Promise<void> {
    this.verdicts++
    return this.observer.verdict({ path, what, format, findings })
  }

  private async read(file: FileNode, folder: Place, mayBeForeign: boolean): Promise<void> {
    this.tally.files++
    try {
      await readThrough(file)
      const { name, madeFrom } = file.identity
      if (!mayBeForeign || file.subject || madeFrom) return
      const kind = foreignKind(name, await readStart(file, HEAD_BYTES), file.size)
      if (kind) folder.about(name).note(`it is ${kind}, which is not read`)
    } catch (error) {
      // The tree has logged it as a fault.
      if (!(error instanceof RetroError)) throw error
    }
  }
}

export async function inspectShare(share: Share, earlier: Finding[]): Promise<Report> {
  const heard: Finding[] = []
  const verdicts: Verdict[] = []
  const inspection = new Inspection({
    verdict: async verdict => void verdicts.push(verdict),
    finding: finding => heard.push(finding),
    advance() {},
  })
  share.listen(inspection.add)
  const rest = await inspection.runOnShare(share, earlier)
  return { heard, verdicts, tally: inspection.tally, rest }
}

const scratch = Buffer.allocUnsafeSlow(256 * 1024)

/** A file of no size is read once too, for it may fail to unpack. */
async function readThrough(file: FileNode): Promise<void> {
  let at = 0
  do await file.readInto(scratch.subarray(0, file.size - at), at)
  while ((at += scratch.length) < file.size)
}
