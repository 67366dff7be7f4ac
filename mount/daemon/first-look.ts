/** Warns of an incomplete game as it is mounted. A collection is not searched. */
import { unlessStalled } from '../../src/io/drives.js'
import { unlessDamaged } from '../../src/io/errors.js'
import { mapInTurn } from '../../src/io/tasks.js'
import { counted } from '../../src/io/words.js'
import type { DirectoryNode } from '../../src/tree/nodes.js'
import { whereIs } from '../../src/tree/place.js'
import type { Tree } from '../../src/tree/tree.js'
import { warn } from '../cli/output.js'
import type { Listener } from '../commands/open-source.js'
import { causesOf, verdictOn } from '../report/causes.js'

/** A game may lie in a folder on a disk in a ZIP, each with a few notes beside it. */
const MAX_LEVELS = 4
const MAX_NAMES = 6
const MAX_FILES_OF_GAME = 64
/** Larger than any floppy. Looking into more would mean unpacking it before the mount answers. */
const MAX_BYTES = 16 * 2 ** 20
/** Among many files, only these can be archives that need others. */
const GAME_ARCHIVE = /\.blb$|^[^.]*$/i

/** The directory, and those below it that may be the same game. */
async function gameDirectories(
  directory: DirectoryNode,
  levels: number,
  isPacked: boolean,
): Promise<DirectoryNode[]> {
  const found = [directory]
  if (!directory.isOrdinary || levels === 0 || (await directory.subjects()).length > 0) return found
  const sizes = await directory.realSizes()
  const isSmall = sizes.size <= MAX_NAMES
  const names = [...sizes].filter(
    ([name, size]) => (isSmall || GAME_ARCHIVE.test(name)) && !(isPacked && size > MAX_BYTES),
  )
  const nodes =
    sizes.size > MAX_FILES_OF_GAME ? [] : await mapInTurn(names, ([name]) => directory.lookup(name))
  const folders = nodes.filter(node => node?.type === 'directory')
  for (const folder of folders) {
    if (folder.subject?.format.title || (isSmall && folders.length === 1)) {
      found.push(
        ...((await unlessDamaged(() =>
          gameDirectories(folder, levels - 1, isPacked || folder.subject !== undefined),
        )) ?? []),
      )
    }
  }
  return found
}

export async function warnIfIncomplete(
  { root }: Tree,
  source: string,
  listener: Listener,
): Promise<void> {
  const directories =
    (await unlessStalled(gameDirectories(root, MAX_LEVELS, root.subject !== undefined))) ?? []
  const findings = await listener.gather(
    async () => void (await mapInTurn(directories, directory => directory.audit())),
  )
  const faults = causesOf(findings).filter(({ lead }) => lead.severity === 'fault')
  if (faults.length === 0) return
  const {
    lead,
    findings: [first],
  } = faults[0]!
  const cause = lead === first ? `${whereIs(lead)}: ${lead.cause}` : lead.cause
  const more = faults.length > 1 ? `, and ${counted(faults.length - 1, 'more cause')}` : ''
  warn(`warning: ${source} is ${verdictOn(faults)}: ${cause}${more}; --check tells all`)
}
