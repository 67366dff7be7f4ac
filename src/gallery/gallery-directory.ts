import { crc32 } from 'node:zlib'
import { CacheStore } from '../cache/cache-store.js'
import { SourceChanged } from '../host/host-file.js'
import { once, perKey } from '../io/memo.js'
import { childPath } from '../io/paths.js'
import { andThen, type MaybePromise } from '../io/tasks.js'
import { DirectoryView } from '../vfs/directory-view.js'
import {
  type DirectoryNode,
  type FileNode,
  type Identity,
  inNameOrder,
  type Listing,
  type TreeNode,
} from '../vfs/nodes.js'
import type { Tree } from '../vfs/tree.js'
import { newVersion } from '../watch/generation.js'
import { GalleryFile, isPageName } from './files.js'
import { type Markup, sizeOfMarkup, written } from './markup.js'
import type { PageContext } from './page-context.js'
import { pageNameAmong, PageReads } from './page-reads.js'
import { buildPage } from './page.js'

interface WithPage {
  page: FileNode
  listing: Listing
  reads: PageReads
}

const checksumOf = ({ parts }: Markup): number =>
  parts.reduce(
    (sum: number, part) => crc32(typeof part === 'string' ? part : String(part.bytes), sum),
    0,
  )

/** A directory with its page. */
export class GalleryDirectory extends DirectoryView implements PageContext {
  private readonly path: string
  private readonly childFor = perKey(
    (inner: DirectoryNode) => new GalleryDirectory(inner, this, this.tree, this.faults),
  )
  /** A page is kept as long as the listing that it was made from. */
  private readonly pages = new WeakMap<Listing, () => Promise<WithPage>>()

  constructor(
    inner: DirectoryNode,
    readonly parent: GalleryDirectory | undefined,
    private readonly tree: Tree,
    readonly faults: ReadonlyMap<string, string>,
  ) {
    super(inner)
    this.path = parent ? childPath(parent.path, inner.identity.name) : tree.prefix
  }

  lookup(name: string): MaybePromise<TreeNode | undefined> {
    return andThen(this.inner.lookup(name), own =>
      own || !isPageName(name) ? this.shown(own) : this.pageIf(identity => identity.name === name),
    )
  }

  override withInode(inode: number): MaybePromise<TreeNode | undefined> {
    return andThen(
      this.inner.withInode(inode),
      own => this.shown(own) ?? this.pageIf(identity => identity.inode === inode),
    )
  }

  async list(): Promise<Listing> {
    const listing = await this.inner.list()
    try {
      return (await this.withPage(listing)).listing
    } catch (error) {
      const nodes = listing.nodes.map(node => this.shown(node))
      return { ...listing, nodes, failure: this.log.logged(error) }
    }
  }

  private shown<Node extends TreeNode | undefined>(node: Node): Node | GalleryDirectory {
    return node?.type === 'directory' ? this.childFor(node) : node
  }

  private async pageIf(matches: (identity: Identity) => boolean): Promise<FileNode | undefined> {
    const { page } = await this.withPage(await this.inner.list())
    return matches(page.identity) ? page : undefined
  }

  private async withPage(listing: Listing): Promise<WithPage> {
    const earlier = await this.pages.get(listing)?.()
    if (earlier && !(await earlier.reads.isOutdated())) return earlier
    const build = once(() => this.addPage(listing))
    this.pages.set(listing, build)
    return build()
  }

  /** Only the size is kept. The page is built again when it is read. */
  private async addPage(listing: Listing): Promise<WithPage> {
    const { cache, inodes } = this.tree.services
    const reads = new PageReads(this.identity.attributes)
    const first = await buildPage(this, reads)
    const checksum = checksumOf(first)
    const write = async (isPadded: boolean): Promise<Buffer> => {
      const markup = await buildPage(this, new PageReads(this.identity.attributes))
      if (checksumOf(markup) !== checksum) throw new SourceChanged(false)
      return written(markup, isPadded)
    }
    const name = pageNameAmong(listing.nodes.map(node => node.identity.name))
    const inode = inodes.reserve(`gallery/${this.path}`, 1)
    const identity = {
      name,
      inode,
      attributes: reads.attributes,
      madeFrom: this.path,
      version: newVersion(),
    }
    const bytes = new CacheStore(cache).readOnce(sizeOfMarkup(first), () => write(true))
    const page = new GalleryFile(
      identity,
      { type: 'file', name, bytes, forExtraction: () => write(false) },
      this.log,
    )
    const nodes = [...listing.nodes.map(node => this.shown(node)), page].sort(inNameOrder)
    return { page, reads, listing: { ...listing, nodes } }
  }
}
