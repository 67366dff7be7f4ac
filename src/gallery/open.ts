/**
 * The gallery adds a page to each directory, and one script and one style sheet to the root. A
 * `GalleryDirectory` shows one of the tree's directories with its page. page-size.ts tells the
 * page's size from the listing alone, and page.ts writes it when it is read. browser/ has the script.
 */
import type { FolderEntry } from '../formats/format.js'
import { perKey } from '../io/memo.js'
import type { DirectoryNode } from '../vfs/nodes.js'
import { Tree, type TreeOptions } from '../vfs/tree.js'

/** As `Tree.open`, with the gallery if that is asked for. */
export async function openTree(source: string | FolderEntry, options: TreeOptions): Promise<Tree> {
  if (!options.gallery) return Tree.open(source, options)
  const { GalleryDirectory } = await import('./gallery-directory.js')
  const tree = await Tree.open(source, options)
  tree.overlay = perKey((root: DirectoryNode) => new GalleryDirectory(root, undefined, tree))
  return tree
}
