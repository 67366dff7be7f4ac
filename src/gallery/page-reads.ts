import type { Attributes } from '../formats/format.js'
import { guarded, inherited } from '../host/permissions.js'
import { unlessDamaged } from '../io/errors.js'
import { readStart } from '../io/source.js'
import type { DirectoryNode, FileNode, Listing, TreeNode } from '../vfs/nodes.js'
import { isPageName } from './files.js'

/** A real file keeps its name, in any letter case, for the page may be extracted on Windows or macOS. */
export function pageNameAmong(names: readonly string[]): string {
  const taken = new Set(names.map(name => name.toLowerCase()))
  let name = 'index.html'
  for (let number = 1; taken.has(name); number++) name = `index~${number}.html`
  return name
}

/** Only archives and ordinary folders hold names that people chose. */
export async function pageNameIn(directory: DirectoryNode): Promise<string> {
  const hasOwnNames = directory.detection ? !directory.detection.isCostly : directory.scansChildren
  const sizes = hasOwnNames ? await unlessDamaged(() => directory.rawSizes(isPageName)) : undefined
  return pageNameAmong([...(sizes?.keys() ?? [])])
}

/** The reading that one page takes. The page is open only to those who may read all that it shows. */
export class PageReads {
  attributes: Attributes
  private readonly listings = new Map<DirectoryNode, Listing | undefined>()

  constructor(folder: Attributes) {
    this.attributes = inherited(folder, false)
  }

  async list(directory: DirectoryNode): Promise<readonly TreeNode[]> {
    const listing = await unlessDamaged(() => directory.list())
    if (listing?.failure) throw listing.failure
    if (directory.isOnDisk) this.listings.set(directory, listing)
    if (listing) this.use(directory)
    return listing?.nodes ?? []
  }

  async text(file: FileNode, maxBytes = Infinity): Promise<string> {
    this.use(file)
    return String((await unlessDamaged(() => readStart(file, maxBytes))) ?? '')
  }

  async isOutdated(): Promise<boolean> {
    for (const [directory, listing] of this.listings) {
      if ((await unlessDamaged(() => directory.list())) !== listing) return true
    }
    return false
  }

  private use({ identity }: TreeNode): void {
    this.attributes = guarded(this.attributes, identity.attributes, 'read')
  }
}
