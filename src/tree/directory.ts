import type { Entry, FolderEntry } from '../formats/format.js'
import { attributesOf } from './attributes.js'
import type { Listing } from './listing.js'
import { Names, safeName, splitExtension } from './names.js'
import { forFormats } from './neighbours.js'
import {
  type DirectoryNode,
  failureAt,
  type Identity,
  type Subject,
  type TreeNode,
} from './nodes.js'
import { childPath } from './paths.js'
import { type Finding, pathOf, type Place } from './place.js'
import type { Picking } from './selection.js'
import type { Position, Services } from './services.js'
import { lineageWithin } from './sets/lineage.js'
import type { Home, Slot } from './slot.js'
import type { Examined } from './survey.js'

export type Folder = Pick<
  Examined<FolderEntry>,
  'scanChildren' | 'list' | 'subject' | 'audit' | 'origin'
>

/** One state of a directory. */
export interface Contents {
  /** As the folder gave them. */
  entries: readonly Entry[]
  slots: Map<string, Slot>
  home: Home
  picking: Picking | undefined
  auditing?: Promise<void>
  building?: Promise<Listing>
  listing?: Listing
}

/** Saves reading every header of a folder for a name such as `.directory`, which file managers ask for. */
function mayBeVirtual(name: string, { slots, home }: Contents): boolean {
  const mayBeAltered = name.includes('~') || Buffer.byteLength(name) > 230
  if (
    mayBeAltered ||
    home.survey?.games.some(game => game.folders.some(folder => folder.name === name))
  ) {
    return true
  }
  return [...slots.keys()].some(raw => name.startsWith(`${splitExtension(raw)[0]}.`))
}

/** A name from disk is one already. */
export function namesOfEntries(entries: readonly Entry[]): string[] {
  return new Names().claim(
    entries.map(entry => (entry.attributes ? entry.name : safeName(entry.name))),
  )
}

/**
 * Real entries get their names first, so one of them can be looked up alone. Only a listing,
 * or the name of something virtual, makes it read every header.
 */
export abstract class Directory implements DirectoryNode {
  readonly type = 'directory'
  abstract readonly mayChange: boolean
  protected readonly position: Position

  /** `position` has the lineage of the parent. */
  constructor(
    readonly identity: Identity,
    protected readonly folder: Folder,
    position: Position,
    protected readonly services: Services,
  ) {
    const lineage = folder.scanChildren
      ? lineageWithin(identity, position.lineage, folder.origin !== undefined, () => this.entries())
      : undefined
    this.position = { ...position, lineage }
  }

  get place(): Place {
    return this.position.place
  }

  get isOrdinary(): boolean {
    return this.folder.scanChildren ?? false
  }

  get subject(): Subject | undefined {
    return this.folder.subject
  }

  known(name: string): TreeNode | undefined {
    const contents = this.ready()
    if (contents?.listing) return contents.listing.named(name)
    return this.services.show === 'decoded' ? undefined : contents?.slots.get(name)?.known()
  }

  async lookup(name: string): Promise<TreeNode | undefined> {
    const contents = await this.open()
    const slot = contents.listing ? undefined : contents.slots.get(name)
    if (!slot) {
      return contents.listing || mayBeVirtual(name, contents)
        ? (await this.listed(contents)).named(name)
        : undefined
    }
    const node = await slot.examine(contents.picking)
    return slot.givesWay && (await slot.siblings(contents.picking)).length > 0 ? undefined : node
  }

  async list(): Promise<readonly TreeNode[]> {
    return (await this.listed(await this.open())).nodes
  }

  withInode(inode: number): TreeNode | undefined | Promise<TreeNode | undefined> {
    const ready = this.ready()
    return (
      (ready && this.knownByInode(ready, inode)) ??
      this.open().then(
        async contents =>
          this.knownByInode(contents, inode) ?? (await this.listed(contents)).numbered(inode),
      )
    )
  }

  async realNames(wanted: (name: string) => boolean): Promise<string[]> {
    const kept = this.isOrdinary ? this.ready()?.entries : undefined
    return (kept ?? (await this.readFolder(wanted))).map(entry => entry.name).filter(wanted)
  }

  async realSizes(): Promise<Map<string, number>> {
    const { slots } = await this.open()
    return new Map(
      [...slots].map(([name, { entry }]) => [name, entry.type === 'file' ? entry.bytes.size : 0]),
    )
  }

  async subjects(): Promise<Subject[]> {
    return (await this.open()).home.survey?.games ?? []
  }

  async audit(): Promise<void> {
    return this.audited(await this.open())
  }

  /** The contents, if they are at hand and up to date. */
  protected abstract ready(): Contents | undefined
  protected abstract open(): Promise<Contents>
  /** The folder's own entries, without a new look at it. */
  protected abstract entries(): Promise<readonly Entry[]>
  protected abstract makeListing(contents: Contents): Promise<Listing>
  protected abstract knownByInode(contents: Contents, inode: number): TreeNode | undefined

  protected readFolder(wanted?: (name: string) => boolean): Promise<Entry[]> {
    return this.folder
      .list(wanted)
      .catch((error: unknown) => Promise.reject(failureAt(this.place, error)))
  }

  /** An entry as the formats get it. */
  protected prepared(entry: Entry): Entry {
    return entry.type === 'file' && this.isOrdinary
      ? forFormats(entry, attributesOf(entry, this.identity.attributes))
      : entry
  }

  private listed(contents: Contents): Promise<Listing> {
    return (contents.building ??= this.audited(contents).then(
      async () => (contents.listing = await this.makeListing(contents)),
    ))
  }

  private audited(contents: Contents): Promise<void> {
    const { selection } = this.services
    const { place, path } = this.position
    const isPicked = (finding: Finding): boolean =>
      !selection || selection.mayHold(childPath(path, pathOf(finding).slice(place.path.length + 1)))
    return (contents.auditing ??= (async () => {
      for (const { audit } of [this.folder, ...(contents.home.survey?.games ?? [])]) {
        const log =
          audit && place.through((finding, report) => isPicked(finding) && report(finding))
        await audit?.(log!).catch((error: unknown) => place.fault(error))
      }
    })())
  }
}
