/** The gallery's own files, for those who must tell them from the source's. */
import { RetroError } from '../io/errors.js'
import { type DirectoryNode, FileNode } from '../vfs/nodes.js'

export class GalleryFile extends FileNode {}

export const isPageName = (name: string): boolean => /^index(~\d+)?\.html$/i.test(name)

/** The page of a directory of a tree that has the gallery. */
export async function pageOf(directory: DirectoryNode): Promise<FileNode> {
  for (let number = 0; ; number++) {
    const node = await directory.lookup(number > 0 ? `index~${number}.html` : 'index.html')
    if (node instanceof GalleryFile) return node
    // The page passes over a name that is taken in another letter case, too.
    if (!node && number > (await directory.rawSizes(isPageName)).size) {
      throw new RetroError('ENOENT', `${directory.identity.name}: it has no page`)
    }
  }
}
