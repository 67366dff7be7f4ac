/** Warns of an incomplete game as it is mounted. A collection is not searched. */
import { causesOf, verdictOn } from '../../src/diagnostics/causes.js'
import { whereIs } from '../../src/diagnostics/log.js'
import { formats } from '../../src/formats/index.js'
import { failOnStall } from '../../src/host/drives.js'
import { unlessDamaged } from '../../src/io/errors.js'
import { mapInTurn } from '../../src/io/tasks.js'
import { counted } from '../../src/io/words.js'
import type { DirectoryNode } from '../../src/vfs/nodes.js'
import { MAX_PEEK_BYTES } from '../../src/vfs/peek.js'
import type { Tree } from '../../src/vfs/tree.js'
import { warn } from '../cli/output.js'
import type { ProblemReporter } from '../report/reporter.js'

/** A game may lie in a folder on a disk in a ZIP, each with a few notes beside it. */
const MAX_LEVELS = 4
const MAX_NAMES_AROUND_GAME = 6
const MAX_FILES_OF_GAME = 64

/** The directory, and those below it that may be the same game. */
async function gameDirectories(
  directory: DirectoryNode,
  levels: number,
  isPacked: boolean,
): Promise<DirectoryNode[]> {
  if (!directory.scansChildren || levels === 0 || (await directory.games()).length > 0) {
    return [directory]
  }
  const sizes = await directory.rawSizes()
  if (sizes.size > MAX_FILES_OF_GAME) return [directory]
  const isSmall = sizes.size <= MAX_NAMES_AROUND_GAME
  const names = [...sizes]
    .filter(([name]) => isSmall || formats.some(format => format.linkedArchives?.test(name)))
    .filter(([, size]) => !isPacked || size <= MAX_PEEK_BYTES)
  const nodes = await mapInTurn(names, ([name]) => directory.lookup(name))
  const folders = nodes.filter(node => node?.type === 'directory')
  const isOnlyFolder = isSmall && folders.length === 1
  const below = await mapInTurn(
    folders.filter(
      ({ detection }) => detection?.format.title ?? (isOnlyFolder && !detection?.isCostly),
    ),
    folder =>
      unlessDamaged(() =>
        gameDirectories(folder, levels - 1, isPacked || folder.detection !== undefined),
      ),
  )
  return [directory, ...below.flatMap(found => found ?? [])]
}

/** Neither a drive that stalls nor an error, which the tree logs, may keep the source from being mounted. */
async function unlessFailing<T>(work: () => Promise<T>): Promise<T | undefined> {
  return failOnStall(work).catch(() => undefined)
}

export async function warnIfIncomplete(
  { root }: Tree,
  source: string,
  problems: ProblemReporter,
): Promise<void> {
  const directories = await unlessFailing(() =>
    gameDirectories(root, MAX_LEVELS, root.detection !== undefined),
  )
  const audit = (): Promise<unknown> => mapInTurn(directories ?? [], directory => directory.audit())
  const diagnostics = await problems.collect(() => unlessFailing(audit))
  const faults = causesOf(diagnostics).filter(({ lead }) => lead.severity === 'fault')
  const [first] = faults
  if (!first) return
  const { lead } = first
  const cause = lead === first.diagnostics[0] ? `${whereIs(lead)}: ${lead.cause}` : lead.cause
  const more = faults.length > 1 ? `, and ${counted(faults.length - 1, 'more cause')}` : ''
  warn(`warning: ${source} is ${verdictOn(faults)}: ${cause}${more}; --check tells all`)
}
