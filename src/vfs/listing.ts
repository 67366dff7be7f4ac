/** Puts together everything that a directory shows: its own entries, their siblings, and its games' folders. */
import type { FoundGame } from '../detect/folder-scan.js'
import type { RetroError } from '../io/errors.js'
import { perKey } from '../io/memo.js'
import { type MaybePromise, yieldToLoop } from '../io/tasks.js'
import type { LazyEntry } from './lazy-entry.js'
import { Names, splitExtension } from './names.js'
import { inNameOrder, type Listing, type TreeNode } from './nodes.js'
import type { Parent } from './services.js'
import { VirtualEntry } from './virtual-entry.js'

export interface ListingParts {
  parent: Parent
  /** The directory's own names, which no sibling may take. */
  names: ReadonlyMap<string, unknown>
  entries: readonly LazyEntry[]
  /** The games, after they have been audited. */
  games: () => Promise<readonly FoundGame[]>
  examine: (entry: LazyEntry) => MaybePromise<TreeNode>
}

const gameFolders = perKey(
  ({ folders, generation, format }: FoundGame, { services, position }: Parent) => {
    const first = services.inodes.reserve(`${format.name}/${position.path}`, folders.length)
    return folders.map((folder, index) => new VirtualEntry(folder, first + index, generation))
  },
)

export function foldersOfGames(games: readonly FoundGame[], parent: Parent): VirtualEntry[] {
  return games.flatMap(game => gameFolders(game, parent))
}

export function isHidden(
  entry: LazyEntry,
  siblings: readonly VirtualEntry[],
  { filter }: Parent,
): boolean {
  return entry.mayBeHidden && (siblings.length > 0 || filter?.hasDropped(entry.name) === true)
}

/** Trouble with one entry costs only that entry, and makes the listing incomplete. */
export async function buildListing({
  parent,
  names,
  entries,
  games,
  examine,
}: ListingParts): Promise<Listing> {
  const nodes: TreeNode[] = []
  const unknown: { name: string; inode: number }[] = []
  const failedStems: string[] = []
  let failure: RetroError | undefined
  const found = await games().catch((error: unknown) => {
    failure = parent.position.log.logged(error)
  })
  const virtual = foldersOfGames(found ?? [], parent)

  for (const entry of entries) {
    try {
      const examined = examine(entry)
      const node = examined instanceof Promise ? await examined : examined
      // Without the games, it is not known whose siblings a file has.
      if (!found) throw failure!
      const described = entry.siblings(found)
      const siblings = described instanceof Promise ? await described : described
      virtual.push(...siblings)
      if (!isHidden(entry, siblings, parent)) nodes.push(node)
      if (examined !== node || described !== siblings) await yieldToLoop()
    } catch (error) {
      failure = parent.position.log.about(entry.name).logged(error)
      failedStems.push(`${splitExtension(entry.name)[0]}.`)
      if (entry.node && !entry.mayBeHidden) nodes.push(entry.node)
      else unknown.push({ name: entry.name, inode: entry.inode })
    }
  }

  // A sibling that a failed entry would have had may be first in line for another's name.
  const certain = virtual.filter(
    ({ entry }) => !failedStems.some(stem => entry.name.startsWith(stem)),
  )
  const given = new Names(names).claim(certain.map(({ entry }) => entry.name))
  certain.forEach((entry, index) => nodes.push(entry.nodeNamed(given[index]!, parent)))
  nodes.sort(inNameOrder)
  linkFiles(nodes)
  return { nodes: parent.filter?.apply(nodes) ?? nodes, failure, unknown }
}

function linkFiles(nodes: readonly TreeNode[]): void {
  const files = nodes.filter(node => node.type === 'file')
  files.forEach((file, index) => {
    file.next = files[index + 1]?.bytes
  })
}
