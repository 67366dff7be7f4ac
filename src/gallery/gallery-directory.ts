import { readFile } from 'node:fs/promises'
import { createRequire } from 'node:module'
import { crc32 } from 'node:zlib'
import { CacheStore } from '../cache/cache-store.js'
import { SourceChanged } from '../host/host-file.js'
import { inherited } from '../host/permissions.js'
import { once, perKey } from '../io/memo.js'
import { childPath } from '../io/paths.js'
import { fromBytes } from '../io/source.js'
import { andThen, mapInTurn, type MaybePromise } from '../io/tasks.js'
import { DirectoryView } from '../vfs/directory-view.js'
import {
  type DirectoryNode,
  type Identity,
  inNameOrder,
  type Listing,
  type TreeNode,
} from '../vfs/nodes.js'
import type { RenderedFile } from '../vfs/render.js'
import type { Tree } from '../vfs/tree.js'
import { newVersion } from '../watch/generation.js'
import { freeNameIn, GalleryFile, isGalleryName, PAGE, SCRIPT, STYLE } from './files.js'
import type { PageContext } from './page-context.js'
import { attributesOfPage, PageReads } from './page-reads.js'
import { sizeOfPage } from './page-size.js'
import { buildPage } from './page.js'

const END_OF_PAGE = '</html>'

/** The build makes them from browser/. */
const sharedFiles = once(() =>
  mapInTurn([SCRIPT, STYLE], async name => ({
    name,
    bytes: await readFile(createRequire(import.meta.url).resolve(`#browser/${name}`)),
  })),
)

interface WithPage {
  files: GalleryFile[]
  listing: Listing
  /** Whether a folder below, of which the page has shown something, has changed since. */
  isOutdated(): Promise<boolean>
}

/** A directory with its page. */
export class GalleryDirectory extends DirectoryView implements PageContext {
  private readonly path: string
  private readonly childFor = perKey(
    (inner: DirectoryNode) => new GalleryDirectory(inner, this, this.tree),
  )
  /** A page is kept as long as the listing that it was made from. */
  private readonly pages = new WeakMap<Listing, () => Promise<WithPage>>()

  constructor(
    inner: DirectoryNode,
    readonly parent: GalleryDirectory | undefined,
    private readonly tree: Tree,
  ) {
    super(inner)
    this.path = parent ? childPath(parent.path, inner.identity.name) : tree.prefix
  }

  lookup(name: string): MaybePromise<TreeNode | undefined> {
    return andThen(this.inner.lookup(name), own =>
      own || !isGalleryName(name) ? this.shown(own) : this.ownFile(file => file.name === name),
    )
  }

  override withInode(inode: number): MaybePromise<TreeNode | undefined> {
    return andThen(
      this.inner.withInode(inode),
      own => this.shown(own) ?? this.ownFile(file => file.inode === inode),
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

  private async ownFile(matches: (file: Identity) => boolean): Promise<TreeNode | undefined> {
    const { files } = await this.withPage(await this.inner.list())
    return files.find(file => matches(file.identity))
  }

  private async withPage(listing: Listing): Promise<WithPage> {
    if (listing.failure) throw listing.failure
    const earlier = await this.pages.get(listing)?.()
    if (earlier && !(await earlier.isOutdated())) return earlier
    const add = once(() => this.addPage(listing))
    this.pages.set(listing, add)
    return add()
  }

  private async newFile(
    wish: string,
    attributes: Identity['attributes'],
    content: Pick<RenderedFile, 'bytes' | 'forExtraction'>,
  ): Promise<GalleryFile> {
    const name = await freeNameIn(this.inner, wish, true)
    const inode = this.tree.services.inodes.reserve(`${wish}/${this.path}`, 1)
    const identity = { name, inode, attributes, madeFrom: this.path, version: newVersion() }
    return new GalleryFile(identity, { type: 'file', name, ...content }, this.log)
  }

  /** In a mount, the page is padded with spaces to the size that was told. */
  private async addPage(listing: Listing): Promise<WithPage> {
    const { tree, inner } = this
    const attributes = attributesOfPage(inner, listing.nodes)
    const size = sizeOfPage(this, listing.nodes)
    let first: { reads: PageReads; checksum: number } | undefined
    const write = async (): Promise<Buffer> => {
      const reads = new PageReads(attributes, tree)
      const page = Buffer.from((await buildPage(this, listing.nodes, reads)).text + END_OF_PAGE)
      first ??= { reads, checksum: crc32(page) }
      if (crc32(page) !== first.checksum) throw new SourceChanged(false)
      return page
    }
    const writePadded = async (): Promise<Buffer> => {
      const page = await write()
      if (page.length > size) throw new RangeError(`a page of ${page.length} bytes has ${size}`)
      const padded = Buffer.alloc(size, ' ')
      page.copy(padded, 0, 0, page.length - END_OF_PAGE.length)
      padded.write(END_OF_PAGE, size - END_OF_PAGE.length)
      return padded
    }
    const bytes = new CacheStore(tree.services.cache).readOnce(size, writePadded)
    const files = [await this.newFile(PAGE, attributes, { bytes, forExtraction: write })]
    for (const { name, bytes } of this.parent ? [] : await sharedFiles()) {
      const shared = inherited(inner.identity.attributes, false)
      files.push(await this.newFile(name, shared, { bytes: fromBytes(bytes) }))
    }
    const nodes = [...listing.nodes.map(node => this.shown(node)), ...files].sort(inNameOrder)
    const isOutdated = async (): Promise<boolean> => first?.reads.isOutdated() ?? false
    return { files, listing: { ...listing, nodes }, isOutdated }
  }
}
