import type { Attributes } from '../formats/format.js'
import { guarded, inherited } from '../host/permissions.js'
import { unlessDamaged } from '../io/errors.js'
import { readStart } from '../io/source.js'
import type { DirectoryNode, FileNode, Listing, TreeNode } from '../vfs/nodes.js'
import { renamingsIn } from '../vfs/portable-names.js'
import type { Tree } from '../vfs/tree.js'
import { urlOf } from './markup.js'

const OWNER_READ = 0o400

/** A page is open only to those who may read the siblings and the folders that it shows. */
export function attributesOfPage(directory: DirectoryNode, nodes: readonly TreeNode[]): Attributes {
  let attributes = inherited(directory.identity.attributes, false)
  for (const node of nodes) {
    if (node.type === 'link' || (node.type === 'file' && !node.media)) continue
    const closer = guarded(attributes, node.identity.attributes, 'read')
    if (closer.mode & OWNER_READ) attributes = closer
  }
  return attributes
}

/** The reading that one page takes. What is more closed than the page is not read. */
export class PageReads {
  private readonly listings = new Map<DirectoryNode, Listing | undefined>()
  private readonly renamed = new Map<TreeNode, string>()

  constructor(
    private readonly attributes: Attributes,
    readonly tree: Tree,
  ) {}

  mayShow({ identity }: TreeNode): boolean {
    return guarded(this.attributes, identity.attributes, 'read').mode === this.attributes.mode
  }

  async list(directory: DirectoryNode): Promise<readonly TreeNode[]> {
    if (!this.mayShow(directory)) return []
    const listing = await unlessDamaged(() => directory.list())
    if (listing?.failure) throw listing.failure
    if (directory.isOnDisk) this.listings.set(directory, listing)
    await this.learnNames(directory, listing?.nodes ?? [])
    return listing?.nodes ?? []
  }

  /** Under `--extract`, some of a directory's nodes may get other names. */
  async learnNames(directory: DirectoryNode, nodes: readonly TreeNode[]): Promise<void> {
    const renamings = await renamingsIn(directory, nodes, this.tree.nameRules)
    for (const node of renamings.size > 0 ? nodes : []) {
      const name = renamings.get(node.identity.name)
      if (name !== undefined) this.renamed.set(node, name)
    }
  }

  /** The URL of the last of the nodes, each of which lies in the one before. */
  urlOf(...way: TreeNode[]): string {
    return urlOf(...way.map(node => this.renamed.get(node) ?? node.identity.name))
  }

  /** Gives nothing for a file that is damaged or closed. */
  async start(file: FileNode, length: number): Promise<Buffer | undefined> {
    if (!this.mayShow(file)) return undefined
    return unlessDamaged(() => readStart(file.bytes, Math.min(length, file.size)))
  }

  async isOutdated(): Promise<boolean> {
    if (!this.tree.watcher.mode) return false
    for (const [directory, listing] of this.listings) {
      if ((await unlessDamaged(() => directory.list())) !== listing) return true
    }
    return false
  }
}
