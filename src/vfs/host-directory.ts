import { viewOnDisk } from '../detect/folder-view.js'
import { underGameName } from '../detect/neighbours.js'
import { failOnStall } from '../host/drives.js'
import { hostFolderOf, type HostName } from '../host/host-folder.js'
import { mapInTurn, type MaybePromise } from '../io/tasks.js'
import { areSame } from '../watch/generation.js'
import { type Contents, Directory, Lookups } from './directory.js'
import { Numbering } from './inodes.js'
import { INODES_PER_ENTRY, LazyEntry } from './lazy-entry.js'
import { Names } from './names.js'
import type { Listing, TreeNode } from './nodes.js'
import type { Parent } from './services.js'

/** One name of a real folder, with what has been made of it. */
interface Child {
  readonly host: HostName
  readonly name: string
  readonly inode: number
  entry?: LazyEntry
}

/** A folder on disk. It stays in memory, and under `--watch` each use compares what it needs with the disk. */
export class HostDirectory extends Directory {
  readonly isOnDisk = true
  private readonly folder = this.source.folder!
  private readonly watcher = this.position.generation.watcher
  private found: { round: number; lookups: Lookups } | undefined
  private state:
    | {
        hostNames: readonly HostName[]
        children: Child[]
        contents: Contents
        numbering: Numbering
      }
    | undefined
  private lastListing: Listing | undefined

  protected lookups(): Lookups {
    const { round } = this.watcher
    if (this.found?.round !== round) this.found = { round, lookups: new Lookups() }
    return this.found.lookups
  }

  protected async open(): Promise<Contents> {
    const hostNames = await this.folder.names()
    if (this.state?.hostNames === hostNames) return this.state.contents
    const { identity, position, services, folder, state: old } = this
    const parent =
      old?.contents.parent ?? this.newParent(viewOnDisk(identity.name, folder, position.above))
    const numbering =
      old?.numbering ?? new Numbering(services.inodes, `entries/${position.path}`, INODES_PER_ENTRY)
    const given = new Names().claim(hostNames.map(host => host.name))
    const names = new Map(given.map((name, index) => [name, index]))

    const kept = new Map<HostName, Child>()
    for (const child of old?.children ?? []) {
      if (hostNames[names.get(child.name) ?? -1] === child.host) kept.set(child.host, child)
      else {
        child.entry?.generation.store.clear()
        numbering.release(child.inode)
      }
    }
    numbering.prepare(hostNames.length - kept.size)
    const children = hostNames.map(
      (host, index) =>
        kept.get(host) ?? { host, name: given[index]!, inode: numbering.take(), entry: undefined },
    )
    const contents: Contents = {
      parent,
      names,
      entryAt: index => this.entryOf(children[index]!, parent),
      allEntries: () => this.allEntriesOf(children, parent),
    }
    this.state = { hostNames, children, contents, numbering }
    return contents
  }

  protected onListed(listing: Listing): Listing {
    if (!this.lastListing || !areSame(this.lastListing.nodes, listing.nodes)) {
      this.lastListing = listing
    }
    return this.lastListing
  }

  protected override examineForListing(entry: LazyEntry): MaybePromise<TreeNode> {
    const drive = !entry.node && this.folder.otherDriveOf(entry.entry)
    return drive ? failOnStall(async () => entry.examine(), drive) : entry.examine()
  }

  private async entryOf(child: Child, parent: Parent): Promise<LazyEntry | undefined> {
    await this.folder.entry(child.host)
    return this.upToDate(child, parent)
  }

  private async allEntriesOf(children: readonly Child[], parent: Parent): Promise<LazyEntry[]> {
    await this.folder.entries(children.map(child => child.host))
    const entries = await mapInTurn(children, child => this.upToDate(child, parent))
    return entries.filter(entry => entry !== undefined)
  }

  /** The child's entry, which is made anew if the file has changed, or anything that it was made from. */
  private async upToDate(child: Child, parent: Parent): Promise<LazyEntry | undefined> {
    const checked = child.entry
    const isOutdated = await checked?.generation.isOutdated()
    // Another request may have replaced the entry in the meantime.
    const old = child.entry
    const found = child.host.entry
    const entry = found?.type === 'file' ? underGameName(found) : found
    if (old && hostFolderOf(entry) && hostFolderOf(entry) === hostFolderOf(old.entry)) {
      const { identity } = await old.examine()
      identity.attributes = entry!.attributes!
      return old
    }
    const hasSameBytes = old !== undefined && old.entry === entry
    if (hasSameBytes && !(isOutdated && old === checked)) return old
    old?.generation.store.clear()
    const generation = this.position.generation.another()
    const version = hasSameBytes ? old.version : generation.version
    child.entry =
      entry && new LazyEntry(child.name, child.inode, entry, parent, generation, version)
    return child.entry
  }
}
