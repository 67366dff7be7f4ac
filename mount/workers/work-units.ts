/** Which parts of a tree can be worked on apart. */
import { childPath } from '../../src/io/paths.js'
import { type DirectoryNode, nodesOf } from '../../src/vfs/nodes.js'

/** The paths of the containers, and of the folders that hold a game, in the order of a walk. */
export async function workUnitsIn(directory: DirectoryNode, path = ''): Promise<string[]> {
  const units: string[] = []
  for (const node of await nodesOf(directory)) {
    if (node.type !== 'directory' || !node.scansChildren || node.detection?.format.title) continue
    const own = childPath(path, node.identity.name)
    if (node.detection || (await node.games().catch(() => [])).length > 0) units.push(own)
    else units.push(...(await workUnitsIn(node, own)))
  }
  return units
}
