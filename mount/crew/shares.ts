/** Which parts of a tree can be worked on apart. */
import type { DirectoryNode } from '../../src/tree/nodes.js'
import { childPath } from '../../src/tree/paths.js'

/** The paths of the containers, and of the folders that hold a game, in the order of a walk. */
export async function sharesIn(directory: DirectoryNode, path = ''): Promise<string[]> {
  const shares: string[] = []
  for (const node of await directory.list().catch(() => [])) {
    if (node.type !== 'directory' || !node.isOrdinary || node.subject?.format.title) continue
    const own = childPath(path, node.identity.name)
    if (node.subject || (await holdsGame(node))) shares.push(own)
    else shares.push(...(await sharesIn(node, own)))
  }
  return shares
}

async function holdsGame(folder: DirectoryNode): Promise<boolean> {
  return (await folder.subjects().catch(() => [])).length > 0
}
