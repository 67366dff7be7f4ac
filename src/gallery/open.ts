import type { FolderEntry } from '../formats/format.js'
import { perKey } from '../io/tasks.js'
import type { DirectoryNode } from '../tree/nodes.js'
import { pathOf } from '../tree/place.js'
import { Tree, type TreeOptions } from '../tree/tree.js'

/** As `Tree.open`, with the gallery if that is asked for. */
export async function openTree(source: string | FolderEntry, options: TreeOptions): Promise<Tree> {
  if (!options.gallery) return Tree.open(source, options)
  const { Room } = await import('./room.js')
  const faults = new Map<string, string>()
  const tree = await Tree.open(source, {
    ...options,
    onFinding(finding) {
      if (finding.severity === 'fault') faults.set(pathOf(finding), finding.cause)
      options.onFinding?.(finding)
    },
  })
  tree.overlay = perKey((root: DirectoryNode) => new Room(root, undefined, { tree, faults }))
  return tree
}
