/** Warns of an incomplete game as it is mounted. A collection is not searched. */
import { unlessDamaged } from '../../src/io/errors.js'
import { counted } from '../../src/io/words.js'
import type { DirectoryNode } from '../../src/tree/nodes.js'
import { whereIs } from '../../src/tree/place.js'
import type { Tree } from '../../src/tree/tree.js'
import { warn } from '../cli/output.js'
import type { Listener } from '../commands/open-source.js'
import { causesOf, verdictOn } from '../report/causes.js'

/** A game may lie in a folder on a disk in a ZIP, each with a few notes beside it. */
const MOST_LEVELS = 4
const MOST_NAMES = 6
const MOST_FILES_OF_GAME = 64
/** Larger than any floppy. Looking into more would mean unpacking it before the mount answers. */
const MOST_BYTES = 16 * 2 ** 20

async function auditGameIn(directory: DirectoryNode, levels: number): Promise<void> {
  await directory.audit()
  if (!directory.isOrdinary || levels === 0 || (await directory.subjects()).length > 0) return
  const nodes = await directory.realNodes(MOST_FILES_OF_GAME, MOST_BYTES)
  const folders = nodes.filter(node => node.type === 'directory')
  const isWayOn = folders.length === 1 && nodes.length <= MOST_NAMES
  for (const folder of folders) {
    if (isWayOn || folder.subject?.format.title) await auditGameIn(folder, levels - 1)
  }
}

export async function warnIfIncomplete(
  tree: Tree,
  source: string,
  listener: Listener,
): Promise<void> {
  const findings = await listener.gather(async () =>
    unlessDamaged(() => auditGameIn(tree.root, MOST_LEVELS)),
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
