/** The gallery's own files, and their names. */
import { RetroError, unlessDamaged } from '../io/errors.js'
import { type DirectoryNode, FileNode } from '../vfs/nodes.js'

export const PAGE = 'index.html'
export const SCRIPT = 'gallery.js'
export const STYLE = 'gallery.css'

/** Its class tells it from the source's files. */
export class GalleryFile extends FileNode {}

export function isGalleryName(name: string): boolean {
  return /^(index(~\d+)?\.html|gallery(~\d+)?\.(js|css))$/i.test(name)
}

/** A real file keeps its name, in any letter case, for the gallery may be extracted on Windows or macOS. */
export function freeName(wish: string, names: readonly string[]): string {
  const taken = new Set(names.filter(isGalleryName).map(name => name.toLowerCase()))
  let name = wish
  for (let number = 1; taken.has(name); number++) name = wish.replace('.', `~${number}.`)
  return name
}

/** Only archives and ordinary folders hold names that people chose. A costly archive is not opened to look. */
export async function freeNameIn(
  directory: DirectoryNode,
  wish: string,
  isOpen = false,
): Promise<string> {
  const { detection, scansChildren } = directory
  const hasOwnNames = detection ? isOpen || !detection.isCostly : scansChildren
  const sizes = hasOwnNames
    ? await unlessDamaged(() => directory.rawSizes(isGalleryName))
    : undefined
  return freeName(wish, [...(sizes?.keys() ?? [])])
}

/** The page of a directory of a tree that has the gallery. */
export async function pageOf(directory: DirectoryNode): Promise<FileNode> {
  const page = await directory.lookup(await freeNameIn(directory, PAGE, true))
  if (page instanceof GalleryFile) return page
  throw new RetroError('ENOENT', `${directory.identity.name}: it has no page`)
}
