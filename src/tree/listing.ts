/** Everything that a directory shows: its own entries, their siblings, and the folders of its games. */
import type { Entry } from '../formats/format.js'
import { yieldToLoop } from '../io/tasks.js'
import { attributesOf } from './attributes.js'
import type { Edition } from './following/edition.js'
import { Names } from './names.js'
import { type FileNode, type Identity, inNameOrder, type TreeNode } from './nodes.js'
import { childPath } from './paths.js'
import type { Picking } from './selection.js'
import { type Home, nodeFor, type Slot } from './slot.js'

/** A sibling or a game's folder. */
interface Virtual {
  entry: Entry
  raw?: Identity
  edition: Edition
}

export class Listing {
  private readonly byName: Map<string, TreeNode>
  private byInode: Map<number, TreeNode> | undefined

  constructor(
    /** Sorted by name. */
    readonly nodes: readonly TreeNode[],
  ) {
    this.byName = new Map()
    let last: FileNode | undefined
    for (const node of nodes) {
      this.byName.set(node.identity.name, node)
      if (node.type !== 'file') continue
      if (last) last.following = node.bytes
      last = node
    }
  }

  named(name: string): TreeNode | undefined {
    return this.byName.get(name)
  }

  numbered(inode: number): TreeNode | undefined {
    return (this.byInode ??= new Map(this.nodes.map(node => [node.identity.inode, node]))).get(
      inode,
    )
  }
}

export interface ListingWork {
  slots: ReadonlyMap<string, Slot>
  home: Home
  picking: Picking | undefined
  numbersFor: (names: readonly string[]) => number[]
  /** Where a folder is listed anew, the nodes that its virtual entries had. */
  earlier?: WeakMap<Entry, TreeNode>
}

export async function buildListing({
  slots,
  home,
  picking,
  numbersFor,
  earlier,
}: ListingWork): Promise<Listing> {
  const nodes: TreeNode[] = []
  const virtual: Virtual[] =
    home.survey?.games.flatMap(({ folders, edition }) =>
      folders.map(entry => ({ entry, edition })),
    ) ?? []
  for (const slot of slots.values()) {
    const node = slot.known() ?? (await slot.examine(picking))
    if (slot.mayHaveSiblings) {
      for (const entry of await slot.siblings(picking)) {
        virtual.push({ entry, raw: node.identity, edition: slot.edition })
      }
    }
    if (!slot.givesWay || !slot.hasSiblings) nodes.push(node)
    if (home.survey || slot.hasSiblings) await yieldToLoop()
  }

  const names = new Names(slots).claim(virtual.map(({ entry }) => entry.name))
  const numbers = numbersFor(names)
  virtual.forEach(({ entry, raw, edition }, index) => {
    const name = names[index]!
    const old = earlier?.get(entry)
    const identity = {
      name,
      inode: numbers[index]!,
      attributes: attributesOf(entry, (raw ?? home.identity).attributes),
      madeFrom: raw && childPath(home.position.path, raw.name),
      version: edition.version,
    }
    const node = old?.identity.name === name ? old : nodeFor(entry, identity, home, edition)
    earlier?.set(entry, node)
    nodes.push(node)
  })
  nodes.sort(inNameOrder)
  picking?.settle()
  return new Listing(
    picking
      ? nodes.filter(node => picking.keeps(node.identity.name, node.type === 'directory'))
      : nodes,
  )
}
