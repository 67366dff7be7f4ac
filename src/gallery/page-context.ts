import type { Format } from '../formats/format.js'
import type { DirectoryNode } from '../vfs/nodes.js'

/** What a page knows of the directory that it is for. */
export interface PageContext {
  /** The directory without its page. */
  readonly inner: DirectoryNode
  readonly parent: PageContext | undefined
}

/** The pages above this one, the nearest first. */
export function ancestorsOf({ parent }: PageContext): PageContext[] {
  return parent ? [parent, ...ancestorsOf(parent)] : []
}

/** The format of the game that a directory is a part of. */
export async function formatOf({ inner, parent }: PageContext): Promise<Format | undefined> {
  const own = [inner.detection, ...(await inner.games())].find(detection => detection?.format.title)
  return own?.format ?? (inner.scansChildren || !parent ? undefined : formatOf(parent))
}
