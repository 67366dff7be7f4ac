import type { Entry, FileEntry, FolderEntry, Game } from '../formats/format.js'
import type { ByteSource } from '../io/source.js'
import { breathe, once } from '../io/tasks.js'
import { attributesOf, inherited } from './attributes.js'
import { withHeldSiblings } from './contexts.js'
import { lineageWithin } from './lineage.js'
import { Names, safeName, splitExtension } from './names.js'
import { forFormats } from './neighbours.js'
import {
  type DirectoryNode,
  failureAt,
  FileNode,
  type Identity,
  type Subject,
  type TreeNode,
} from './nodes.js'
import { childPath } from './paths.js'
import { type Finding, pathOf, type Place } from './place.js'
import { renderSiblings } from './render.js'
import { Picking } from './selection.js'
import type { Position, Services } from './services.js'
import { type Examined, Survey } from './survey.js'

/** One of the folder's own entries. Nothing is read for it until it is asked for. */
interface Slot {
  name: string
  inode: number
  entry: Entry
  following: ByteSource | undefined
  node?: TreeNode
  examining?: Promise<TreeNode>
  siblings?: Promise<Entry[]>
  /** Picked or not. */
  hasSiblings?: boolean
}

interface Contents {
  slots: Map<string, Slot>
  names: Names
  survey: Survey | undefined
  picking: Picking | undefined
}

/** Saves reading every header of a folder for a name such as `.directory`, which file managers ask for. */
function mayBeVirtual(name: string, { slots, survey }: Contents): boolean {
  const mayBeAltered = name.includes('~') || Buffer.byteLength(name) > 230
  if (mayBeAltered || survey?.folders.some(folder => folder.name === name)) return true
  return [...slots.keys()].some(raw => name.startsWith(`${splitExtension(raw)[0]}.`))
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
  private games: (Subject & Pick<Game, 'audit'>)[] | undefined
  private auditing: Promise<void> | undefined

  constructor(
    readonly identity: Identity,
    private readonly folder: Pick<Examined<FolderEntry>, 'ordinary' | 'list' | 'subject' | 'audit'>,
    private readonly position: Position,
    private readonly services: Services,
  ) {}

  get place(): Place {
    return this.position.place
  }

  get isOrdinary(): boolean {
    return this.folder.ordinary ?? false
  }

  get subject(): Subject | undefined {
    return this.folder.subject
  }

  known(name: string): TreeNode | undefined {
    if (this.visible) return this.visible.get(name)
    const slot = this.contents?.slots.get(name)
    if (!slot || this.services.show === 'decoded') return undefined
    return this.folder.ordinary ? slot.node : this.nodeAsItIs(slot)
  }

  async lookup(name: string): Promise<TreeNode | undefined> {
    if (this.visible) return this.visible.get(name)
    const contents = await this.open()
    const { slots, survey } = contents
    const slot = slots.get(name)
    if (!slot) return mayBeVirtual(name, contents) ? (await this.listed()).get(name) : undefined
    const node = await this.examine(slot, survey)
    return this.yieldsToSiblings(slot) && (await this.siblingsOf(slot, contents.picking)).length > 0
      ? undefined
      : node
  }

  async list(): Promise<TreeNode[]> {
    return [...(await this.listed()).values()]
  }

  async realSizes(): Promise<Map<string, number>> {
    const { slots } = await this.open()
    return new Map(
      [...slots].map(([name, { entry }]) => [name, entry.type === 'file' ? entry.bytes.size : 0]),
    )
  }

  async subjects(): Promise<Subject[]> {
    if (!this.games) await this.open()
    return this.games!
  }

  audit(): Promise<void> {
    return (this.auditing ??= this.subjects().then(async () => {
      const { selection } = this.services
      const { place, path } = this.position
      const isPicked = (finding: Finding): boolean =>
        !selection ||
        selection.mayHold(childPath(path, pathOf(finding).slice(place.path.length + 1)))
      const log = place.through((finding, report) => isPicked(finding) && report(finding))
      for (const { audit } of [this.folder, ...this.games!]) {
        await audit?.(log).catch((error: unknown) => place.fault(error))
      }
    }))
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
    const entries = listed.map(entry => {
      if (entry.type !== 'file') return entry
      if (entry.holds) return withHeldSiblings(entry, this.services, this.position.nesting)
      return this.folder.ordinary
        ? forFormats(entry, attributesOf(entry, this.identity.attributes))
        : entry
    })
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
    this.games = survey?.games ?? []
    const { selection } = this.services
    return { slots, names, survey, picking: selection && new Picking(selection, path) }
  }

  private async buildListing({
    slots,
    names,
    survey,
    picking,
  }: Contents): Promise<Map<string, TreeNode>> {
    await this.audit()
    const nodes: TreeNode[] = []
    const virtual: { entry: Entry; raw?: Identity }[] = (survey?.folders ?? []).map(entry => ({
      entry,
    }))
    for (const slot of slots.values()) {
      const node = survey ? await this.examine(slot, survey, picking) : this.nodeAsItIs(slot)
      const siblings =
        slot.entry.type === 'file' && slot.entry.siblings
          ? await this.siblingsOf(slot, picking)
          : []
      if (!this.yieldsToSiblings(slot) || !slot.hasSiblings) nodes.push(node)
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
    picking?.settle()
    const kept = picking
      ? nodes.filter(node => picking.keeps(node.identity.name, node.type === 'directory'))
      : nodes
    return new Map(kept.map(node => [node.identity.name, node]))
  }

  private nodeAsItIs(slot: Slot): TreeNode {
    return (slot.node ??= this.nodeFor(slot.entry, this.identityOf(slot), slot.following))
  }

  /** In an ordinary folder, a file may turn out to be an archive, or to have siblings. */
  private async examine(
    slot: Slot,
    survey: Survey | undefined,
    picking?: Picking,
  ): Promise<TreeNode> {
    const { entry } = slot
    if (!survey || entry.type !== 'file') return this.nodeAsItIs(slot)
    return (slot.examining ??= this.recogniseFile(slot, entry, survey, picking))
  }

  private async recogniseFile(
    slot: Slot,
    file: FileEntry,
    survey: Survey,
    picking?: Picking,
  ): Promise<TreeNode> {
    const place = this.place.about(slot.name)
    const isOutside = picking && !picking.keeps(slot.name, true)
    const found = await survey.examine(file, slot.name, isOutside ? place.through(() => {}) : place)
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
  private siblingsOf(slot: Slot, picking: Picking | undefined): Promise<Entry[]> {
    return (slot.siblings ??= this.readSiblings(slot, picking))
  }

  private async readSiblings(slot: Slot, picking: Picking | undefined): Promise<Entry[]> {
    const { name, entry } = slot
    if (entry.type !== 'file' || !entry.siblings || this.services.show === 'raw') return []
    const stem = entry.numbered ? splitExtension(name)[0] : name
    const log = picking?.hold(this.place.about(name), name, stem) ?? this.place.about(name)
    try {
      const siblings = await entry.siblings(log)
      const picked = picking?.among(stem, siblings) ?? siblings
      const rendered = await renderSiblings(stem, picked, this.services.decoding.store, this.place)
      slot.hasSiblings = rendered.length > 0 || picked.length < siblings.length
      return rendered
    } catch (error) {
      log.fault(error)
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
