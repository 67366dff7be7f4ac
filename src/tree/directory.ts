import type { Attributes, Entry, FileEntry, FolderEntry } from '../formats/format.js'
import { mapInTurn, once } from '../io/tasks.js'
import { inherited } from './attributes.js'
import { Names, safeName, splitExtension } from './names.js'
import { type DirectoryNode, failureAt, FileNode, type Identity, type TreeNode } from './nodes.js'
import type { Place } from './place.js'
import { renderSiblings } from './render.js'
import type { Services } from './services.js'
import { Survey } from './survey.js'

export interface Position {
  /** From the root, which is ''. */
  path: string
  place: Place
  /** How many archives lie around it. */
  nesting: number
}

/** One of the folder's own entries. Nothing is read for it until it is asked for. */
interface Slot {
  name: string
  inode: number
  entry: Entry
  examined?: Promise<Examined>
  siblings?: Promise<Entry[]>
}

interface Examined {
  node: TreeNode
  /** Set if it stays a file. */
  file?: FileEntry
}

interface Contents {
  slots: Map<string, Slot>
  names: Names
  survey?: Survey
}

export function childPath(parent: string, name: string): string {
  return parent ? `${parent}/${name}` : name
}

/**
 * Real entries get their names first, so one of them can be looked up alone. Only a listing,
 * or the name of something virtual, makes it read every header.
 */
export class Directory implements DirectoryNode {
  readonly type = 'directory'
  private readonly contents = once(() => this.readContents())
  private readonly listing = once(() => this.buildListing())
  private visible: Map<string, TreeNode> | undefined

  constructor(
    readonly identity: Identity,
    private readonly folder: Pick<FolderEntry, 'ordinary' | 'list'>,
    private readonly position: Position,
    private readonly services: Services,
  ) {}

  async lookup(name: string): Promise<TreeNode | undefined> {
    if (this.visible) return this.visible.get(name)
    const slot = (await this.contents()).slots.get(name)
    return slot ? this.visibleNode(slot) : (await this.listing()).get(name)
  }

  async list(): Promise<TreeNode[]> {
    return [...(await this.listing()).values()]
  }

  /** The games of several files that lie directly in it. */
  async gameSummaries(): Promise<string[]> {
    return (await this.contents()).survey?.games.map(game => game.summary) ?? []
  }

  private async readContents(): Promise<Contents> {
    const { path, place } = this.position
    const entries = await this.folder
      .list()
      .catch((error: unknown) => Promise.reject(failureAt(place, error)))
    const names = new Names()
    // A name from disk is one already.
    const granted = names.claim(
      entries.map(entry => (entry.attributes ? entry.name : safeName(entry.name))),
    )
    const firstInode = this.services.inodes.reserve(`real/${path}`, entries.length)
    const slots = new Map<string, Slot>()
    granted.forEach((name, index) =>
      slots.set(name, { name, inode: firstInode + index, entry: entries[index]! }),
    )
    const survey = this.folder.ordinary ? await Survey.of(entries, this.services, place) : undefined
    return { slots, names, survey }
  }

  private async buildListing(): Promise<Map<string, TreeNode>> {
    const { slots, names, survey } = await this.contents()
    const real: TreeNode[] = []
    const virtual: { entry: Entry; raw?: Identity }[] = (survey?.folders ?? []).map(entry => ({
      entry,
    }))
    await mapInTurn([...slots.values()], async slot => {
      const node = await this.visibleNode(slot)
      if (node) real.push(node)
      const raw = (await this.examine(slot)).node.identity
      for (const entry of await this.siblingsOf(slot)) virtual.push({ entry, raw })
    })

    const granted = names.claim(virtual.map(({ entry }) => entry.name))
    const firstInode = this.services.inodes.reserve(`virtual/${this.position.path}`, virtual.length)
    const made = virtual.map(({ entry, raw }, index) =>
      this.nodeFor(entry, {
        name: granted[index]!,
        inode: firstInode + index,
        attributes: this.attributesOf(entry, raw?.attributes),
        madeFrom: raw && childPath(this.position.path, raw.name),
      }),
    )
    const nodes = [...real, ...made].sort((a, b) => (a.identity.name < b.identity.name ? -1 : 1))
    return (this.visible = new Map(nodes.map(node => [node.identity.name, node])))
  }

  private async visibleNode(slot: Slot): Promise<TreeNode | undefined> {
    const isReplaced = this.services.show === 'decoded' && (await this.siblingsOf(slot)).length > 0
    return isReplaced ? undefined : (await this.examine(slot)).node
  }

  private examine(slot: Slot): Promise<Examined> {
    return (slot.examined ??= this.recogniseSlot(slot))
  }

  private async recogniseSlot({ name, inode, entry }: Slot): Promise<Examined> {
    const identity = {
      name,
      inode,
      attributes: this.attributesOf(entry),
      madeFrom: this.identity.madeFrom,
    }
    if (entry.type !== 'file') return { node: this.nodeFor(entry, identity) }
    const { survey } = await this.contents()
    const found = survey ? await survey.examine(entry, name, this.position.nesting) : entry
    if (found.type === 'file') return { node: this.nodeFor(found, identity), file: found }

    identity.attributes = inherited(identity.attributes, true)
    const { path, place, nesting } = this.positionOf(name)
    const inside = { path, place: place.asArchive(), nesting: nesting + 1 }
    return { node: new Directory(identity, found, inside, this.services) }
  }

  private siblingsOf(slot: Slot): Promise<Entry[]> {
    return (slot.siblings ??= this.readSiblings(slot))
  }

  private async readSiblings(slot: Slot): Promise<Entry[]> {
    const { file } = await this.examine(slot)
    if (!file?.siblings || this.services.show === 'raw') return []
    const { place } = this.position
    const stem = file.numbered ? splitExtension(slot.name)[0] : slot.name
    try {
      const siblings = await file.siblings(place.about(slot.name))
      return await renderSiblings(stem, siblings, this.services.decoding.store, place)
    } catch (error) {
      place.about(slot.name).fault(error)
      return []
    }
  }

  private nodeFor(entry: Entry, identity: Identity): TreeNode {
    if (entry.type === 'file') return new FileNode(identity, entry, this.position.place)
    if (entry.type === 'link') return { type: 'link', identity, target: entry.target }
    return new Directory(identity, entry, this.positionOf(identity.name), this.services)
  }

  private attributesOf(entry: Entry, origin = this.identity.attributes): Attributes {
    return entry.attributes ?? inherited(origin, entry.type === 'folder')
  }

  private positionOf(name: string): Position {
    const { path, place, nesting } = this.position
    return { path: childPath(path, name), place: place.about(name), nesting }
  }
}
