/** A directory with its page. All else is the directory's own. */
import { crc32 } from 'node:zlib'
import type { Format } from '../formats/format.js'
import { damaged } from '../io/errors.js'
import { once, perKey } from '../io/tasks.js'
import {
  type DirectoryNode,
  FileNode,
  type Identity,
  inNameOrder,
  type Subject,
  type TreeNode,
} from '../tree/nodes.js'
import { childPath } from '../tree/paths.js'
import type { Place } from '../tree/place.js'
import type { Tree } from '../tree/tree.js'
import { type Markup, sizeOfMarkup, written } from './markup.js'
import { pageOf } from './page.js'
import { isPageName, pageNameAmong, Visit } from './visit.js'

export interface Gallery {
  tree: Tree
  /** The causes that have been logged, by path. */
  faults: ReadonlyMap<string, string>
}

interface Hung {
  page: FileNode
  nodes: TreeNode[]
  visit: Visit
}

let lastVersion = 0

const checksumOf = ({ parts }: Markup): number =>
  parts.reduce(
    (sum: number, part) => crc32(typeof part === 'string' ? part : String(part.bytes), sum),
    0,
  )

export class Room implements DirectoryNode {
  readonly type = 'directory'
  readonly path: string
  private readonly roomFor = perKey((inner: DirectoryNode) => new Room(inner, this, this.gallery))
  /** It goes with the listing that it was made from. */
  private readonly hanging = new WeakMap<readonly TreeNode[], () => Promise<Hung>>()

  constructor(
    readonly inner: DirectoryNode,
    readonly parent: Room | undefined,
    readonly gallery: Gallery,
  ) {
    this.path = parent ? childPath(parent.path, inner.identity.name) : gallery.tree.prefix
  }

  get identity(): Identity {
    return this.inner.identity
  }

  get place(): Place {
    return this.inner.place
  }

  get mayChange(): boolean {
    return this.inner.mayChange
  }

  get isOrdinary(): boolean {
    return this.inner.isOrdinary
  }

  get subject(): Subject | undefined {
    return this.inner.subject
  }

  subjects(): Promise<Subject[]> {
    return this.inner.subjects()
  }

  audit(): Promise<void> {
    return this.inner.audit()
  }

  realNames(wanted: (name: string) => boolean): Promise<string[]> {
    return this.inner.realNames(wanted)
  }

  realSizes(): Promise<Map<string, number>> {
    return this.inner.realSizes()
  }

  known(name: string): TreeNode | undefined {
    return this.shown(this.inner.known(name))
  }

  async lookup(name: string): Promise<TreeNode | undefined> {
    const own = await this.inner.lookup(name)
    if (own || !isPageName(name)) return this.shown(own)
    const { page } = await this.hung()
    return page.identity.name === name ? page : undefined
  }

  async list(): Promise<readonly TreeNode[]> {
    return (await this.hung()).nodes
  }

  withInode(inode: number): TreeNode | undefined | Promise<TreeNode | undefined> {
    const orPage = (own: TreeNode | undefined): TreeNode | Promise<TreeNode | undefined> =>
      this.shown(own) ??
      this.hung().then(({ page }) => (page.identity.inode === inode ? page : undefined))
    const own = this.inner.withInode(inode)
    return own instanceof Promise ? own.then(orPage) : orPage(own)
  }

  /** Of the game that it is a part of. */
  async format(): Promise<Format | undefined> {
    const own = [this.subject, ...(await this.subjects())].find(subject => subject?.format.title)
    return own?.format ?? (this.isOrdinary ? undefined : this.parent?.format())
  }

  private shown<Node extends TreeNode | undefined>(node: Node): Node | Room {
    return node?.type === 'directory' ? this.roomFor(node) : node
  }

  private async hung(): Promise<Hung> {
    const nodes = await this.inner.list()
    const earlier = await this.hanging.get(nodes)?.()
    if (earlier && !(await earlier.visit.isOutdated())) return earlier
    const hang = once(() => this.hang(nodes))
    this.hanging.set(nodes, hang)
    return hang()
  }

  /** Only the size is kept. The page is written again when it is read. */
  private async hang(nodes: readonly TreeNode[]): Promise<Hung> {
    const { cache, inodes } = this.gallery.tree
    const visit = new Visit(this.identity.attributes)
    const first = await pageOf(this, visit)
    const size = sizeOfMarkup(first)
    const checksum = checksumOf(first)
    const write = async (isPadded: boolean): Promise<Buffer> => {
      const markup = await pageOf(this, new Visit(this.identity.attributes))
      if (checksumOf(markup) !== checksum) throw damaged('its source has changed')
      return written(markup, isPadded)
    }
    const name = pageNameAmong(nodes.map(node => node.identity.name))
    const page = new FileNode(
      {
        name,
        inode: inodes.reserve(`gallery/${this.path}`, 1),
        attributes: visit.attributes,
        madeFrom: this.path,
        version: ++lastVersion,
      },
      {
        type: 'file',
        name,
        bytes: cache.readOnce(size, () => write(true)),
        forExtraction: () => write(false),
      },
      this.place,
    )
    const all = [...nodes.map(node => this.shown(node)), page]
    return { page, visit, nodes: all.sort(inNameOrder) }
  }
}
