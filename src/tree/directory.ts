import type { Entry, FileEntry, FolderEntry } from '../formats/format.js'
import type { ByteSource } from '../io/source.js'
import { breathe, once } from '../io/tasks.js'
import { attributesOf, inherited } from './attributes.js'
import { lineageWithin } from './lineage.js'
import { Names, safeName, splitExtension } from './names.js'
import { forFormats } from './neighbours.js'
import { type DirectoryNode, failureAt, FileNode, type Identity, type TreeNode } from './nodes.js'
import { childPath } from './paths.js'
import { renderSiblings } from './render.js'
import type { Position, Services } from './services.js'
import { Survey } from './survey.js'

/** One of the folder's own entries. Nothing is read for it until it is asked for. */
interface Slot {
  name: string
  inode: number
  entry: Entry
  following: ByteSource | undefined
  node?: TreeNode
  examining?: Promise<TreeNode>
  siblings?: Promise<Entry[]>
}

interface Contents {
  slots: Map<string, Slot>
  names: Names
  survey: Survey | undefined
}

/**
 * Real entries get their names first, so one of them can be looked up alone. Only a listing,
 * or the name of something virtual, makes it read every header.
 */
export class Directory implements DirectoryNode {
  readonly type = 'directory'
  private opening: (() => Promise<Contents>) | undefined
  private listing: (() => Promise<Map<string, TreeNode>>) | undefined
  /** Only until `visible` is complete. */
  private contents: Contents | undefined
  private visible: Map<string, TreeNode> | undefined

  constructor(
    readonly identity: Identity,
    private readonly folder: Pick<FolderEntry, 'ordinary' | 'list'>,
    private readonly position: Position,
    private readonly services: Services,
  ) {}

  known(name: string): TreeNode | undefined {
    if (this.visible) return this.visible.get(name)
    const slot = this.contents?.slots.get(name)
    if (!slot || this.services.show === 'decoded') return undefined
    return this.folder.ordinary ? slot.node : this.nodeAsItIs(slot)
  }

  async lookup(name: string): Promise<TreeNode | undefined> {
    if (this.visible) return this.visible.get(name)
    const { slots, survey } = await this.open()
    const slot = slots.get(name)
    if (!slot) return (await this.listed()).get(name)
    const node = await this.examine(slot, survey)
    return this.yieldsToSiblings(slot) && (await this.siblingsOf(slot)).length > 0
      ? undefined
      : node
  }

  async list(): Promise<TreeNode[]> {
    return [...(await this.listed()).values()]
  }

  /** The games of several files that lie directly in it. */
  async gameSummaries(): Promise<string[]> {
    return (await this.open()).survey?.games.map(game => game.summary) ?? []
  }

  private yieldsToSiblings({ entry }: Slot): boolean {
    return this.services.show === 'decoded' && entry.type === 'file' && !entry.playable
  }

  private open(): Promise<Contents> {
    return (this.opening ??= once(async () => (this.contents = await this.readContents())))()
  }

  private listed(): Promise<Map<string, TreeNode>> {
    return (this.listing ??= once(async () => {
      this.visible = await this.buildListing(await this.open())
      this.contents = this.opening = undefined
      return this.visible
    }))()
  }

  private async readContents(): Promise<Contents> {
    const { path, place } = this.position
    const listed = await this.folder
      .list()
      .catch((error: unknown) => Promise.reject(failureAt(place, error)))
    const names = new Names()
    // A name from disk is one already.
    const granted = names.claim(
      listed.map(entry => (entry.attributes ? entry.name : safeName(entry.name))),
    )
    const entries = this.folder.ordinary
      ? listed.map(entry =>
          entry.type === 'file'
            ? forFormats(entry, attributesOf(entry, this.identity.attributes))
            : entry,
        )
      : listed
    const firstInode = this.services.inodes.reserve(`real/${path}`, entries.length)
    const slots = new Map<string, Slot>()
    granted.forEach((name, index) => {
      const next = entries[index + 1]
      const following =
        next?.type === 'file' && this.identity.madeFrom === undefined ? next.bytes : undefined
      slots.set(name, { name, inode: firstInode + index, entry: entries[index]!, following })
    })
    const survey = this.folder.ordinary
      ? await Survey.of(entries, this.services, this.position)
      : undefined
    return { slots, names, survey }
  }

  private async buildListing({ slots, names, survey }: Contents): Promise<Map<string, TreeNode>> {
    const nodes: TreeNode[] = []
    const virtual: { entry: Entry; raw?: Identity }[] = (survey?.folders ?? []).map(entry => ({
      entry,
    }))
    for (const slot of slots.values()) {
      const node = survey ? await this.examine(slot, survey) : this.nodeAsItIs(slot)
      const siblings =
        slot.entry.type === 'file' && slot.entry.siblings ? await this.siblingsOf(slot) : []
      if (!this.yieldsToSiblings(slot) || siblings.length === 0) nodes.push(node)
      for (const entry of siblings) virtual.push({ entry, raw: node.identity })
      if (survey || siblings.length > 0) await breathe()
    }

    const granted = names.claim(virtual.map(({ entry }) => entry.name))
    const firstInode = this.services.inodes.reserve(`virtual/${this.position.path}`, virtual.length)
    virtual.forEach(({ entry, raw }, index) => {
      const attributes = attributesOf(entry, (raw ?? this.identity).attributes)
      const madeFrom = raw && childPath(this.position.path, raw.name)
      nodes.push(
        this.nodeFor(entry, {
          name: granted[index]!,
          inode: firstInode + index,
          attributes,
          madeFrom,
        }),
      )
    })
    nodes.sort((a, b) => (a.identity.name < b.identity.name ? -1 : 1))
    return new Map(nodes.map(node => [node.identity.name, node]))
  }

  private nodeAsItIs(slot: Slot): TreeNode {
    return (slot.node ??= this.nodeFor(slot.entry, this.identityOf(slot), slot.following))
  }

  /** In an ordinary folder, a file may turn out to be an archive, or to have siblings. */
  private async examine(slot: Slot, survey: Survey | undefined): Promise<TreeNode> {
    const { entry } = slot
    if (!survey || entry.type !== 'file') return this.nodeAsItIs(slot)
    return (slot.examining ??= this.recogniseFile(slot, entry, survey))
  }

  private async recogniseFile(slot: Slot, file: FileEntry, survey: Survey): Promise<TreeNode> {
    const found = await survey.examine(file, slot.name)
    if (found.type === 'file') {
      slot.entry = found
      return this.nodeAsItIs(slot)
    }
    const identity = this.identityOf(slot)
    identity.attributes = inherited(identity.attributes, true)
    const position = this.positionOf(identity, found)
    return (slot.node = new Directory(
      identity,
      found,
      { ...position, place: position.place.asArchive(), nesting: position.nesting + 1 },
      this.services,
    ))
  }

  /** The slot has been examined. */
  private siblingsOf(slot: Slot): Promise<Entry[]> {
    return (slot.siblings ??= this.readSiblings(slot))
  }

  private async readSiblings({ name, entry }: Slot): Promise<Entry[]> {
    if (entry.type !== 'file' || !entry.siblings || this.services.show === 'raw') return []
    const { place } = this.position
    const stem = entry.numbered ? splitExtension(name)[0] : name
    try {
      return await renderSiblings(
        stem,
        await entry.siblings(place.about(name)),
        this.services.decoding.store,
        place,
      )
    } catch (error) {
      place.about(name).fault(error)
      return []
    }
  }

  private nodeFor(entry: Entry, identity: Identity, following?: ByteSource): TreeNode {
    if (entry.type === 'file') return new FileNode(identity, entry, this.position.place, following)
    if (entry.type === 'link') return { type: 'link', identity, target: entry.target }
    return new Directory(identity, entry, this.positionOf(identity, entry), this.services)
  }

  private identityOf({ name, inode, entry }: Slot): Identity {
    return {
      name,
      inode,
      attributes: attributesOf(entry, this.identity.attributes),
      madeFrom: this.identity.madeFrom,
    }
  }

  private positionOf({ name, attributes }: Identity, folder: FolderEntry): Position {
    const { path, place, nesting } = this.position
    const lineage = folder.ordinary
      ? lineageWithin(name, this.position.lineage, folder.list, attributes)
      : undefined
    return { path: childPath(path, name), place: place.about(name), nesting, lineage }
  }
}
