/**
 * The gallery adds a page to each directory. A `GalleryDirectory` shows one of the tree's
 * directories with its page, and page.ts builds that from the nodes below.
 */
import { pathOf } from '../diagnostics/log.js'
import type { FolderEntry } from '../formats/format.js'
import { perKey } from '../io/memo.js'
import type { DirectoryNode } from '../vfs/nodes.js'
import { Tree, type TreeOptions } from '../vfs/tree.js'

/** As `Tree.open`, with the gallery if that is asked for. */
export async function openTree(source: string | FolderEntry, options: TreeOptions): Promise<Tree> {
  if (!options.gallery) return Tree.open(source, options)
  const { GalleryDirectory } = await import('./gallery-directory.js')
  const faults = new Map<string, string>()
  const tree = await Tree.open(source, {
    ...options,
    onDiagnostic(diagnostic) {
      if (diagnostic.severity === 'fault') faults.set(pathOf(diagnostic), diagnostic.cause)
      options.onDiagnostic?.(diagnostic)
    },
  })
  tree.overlay = perKey(
    (root: DirectoryNode) => new GalleryDirectory(root, undefined, tree, faults),
  )
  return tree
}
