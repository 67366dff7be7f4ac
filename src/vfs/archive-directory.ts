import type { Evictable } from '../cache/directory-cache.js'
import { viewInArchive } from '../detect/folder-view.js'
import { underGameName } from '../detect/neighbours.js'
import { heldEntriesOf } from '../formats/common/folder.js'
import { attributesOf } from '../host/permissions.js'
import { once } from '../io/memo.js'
import { sum } from '../io/numbers.js'
import type { MaybePromise } from '../io/tasks.js'
import { type Contents, Directory, Lookups } from './directory.js'
import { INODES_PER_ENTRY, LazyEntry } from './lazy-entry.js'
import { Names, safeName } from './names.js'
import type { Listing, TreeNode } from './nodes.js'
import type { Parent } from './services.js'

/** About what a shown name costs in memory, with the values that its bytes are made from. */
const BYTES_PER_NAME = 900
/** About what an entry costs while it is only a part of an archive's index. */
const BYTES_PER_INDEX_ENTRY = 400

interface ArchiveContents extends Contents {
  entries: readonly LazyEntry[]
  /** How many inode numbers each entry has. */
  stride: number
  indexBytes: number
}

/** A directory that is not on disk, and so never changes. It may be evicted, and comes back the same. */
export class ArchiveDirectory extends Directory implements Evictable {
  readonly isOnDisk = false
  lastUsed = 0
  private found: Lookups | undefined
  private opening: (() => Promise<Contents>) | undefined
  private contents: ArchiveContents | undefined

  evict(): void {
    this.found = undefined
    this.opening = undefined
    this.contents = undefined
  }

  /** In a folder that a format has made, an entry needs no examining, so it is found without a promise. */
  override lookup(name: string): MaybePromise<TreeNode | undefined> {
    const index = this.contents?.names.get(name)
    if (index === undefined || this.scansChildren || this.services.show === 'decoded') {
      return super.lookup(name)
    }
    this.lookups()
    return this.contents!.entries[index]!.examine()
  }

  /** An entry's place follows from its number, so a read needs no search. */
  override withInode(inode: number): MaybePromise<TreeNode | undefined> {
    this.lookups()
    const { entries, stride = 1 } = this.contents ?? {}
    const offset = inode - (entries?.[0]?.inode ?? 0)
    const entry = entries?.[Math.floor(offset / stride)]
    const sibling = (offset % stride) - 1
    const node = sibling < 0 ? entry?.node : entry?.knownSiblings?.[sibling]?.node
    return node ?? super.withInode(inode)
  }

  protected lookups(): Lookups {
    this.lastUsed = this.services.cache.directories.tick()
    this.found ??= new Lookups()
    return this.found
  }

  protected open(): Promise<Contents> {
    this.opening ??= once(() => this.read())
    return this.opening()
  }

  protected onListed(listing: Listing): Listing {
    this.register(listing.nodes.length)
    return listing
  }

  private register(names: number): void {
    const { store } = this.position.generation
    const bytes = (names + 2) * BYTES_PER_NAME + (this.contents?.indexBytes ?? 0)
    store.cache.directories.set(store, this, bytes)
  }

  private async read(): Promise<Contents> {
    const { identity, position, services } = this
    const { generation } = position
    const listed = await this.source.list()
    for (const entry of listed) entry.attributes = attributesOf(entry, identity.attributes)
    const own = listed.map(entry =>
      entry.type === 'file' && this.scansChildren ? underGameName(entry) : entry,
    )
    const parent = this.newParent(
      this.scansChildren ? viewInArchive(identity.name, own, position.above) : undefined,
    )
    // The files in a folder of siblings have none of their own, and are not read ahead until it is listed.
    const isSiblingFolder = identity.madeFrom !== undefined
    const stride = isSiblingFolder ? 1 : INODES_PER_ENTRY
    const first = services.inodes.reserve(`entries/${position.path}`, own.length * stride)
    const names = new Names().claim(listed.map(entry => safeName(entry.name)))
    const entries = names.map((name, index) => {
      const next = own[index + 1]
      const nextBytes = next?.type === 'file' && !isSiblingFolder ? next.bytes : undefined
      return new LazyEntry(
        name,
        first + index * stride,
        own[index]!,
        parent,
        generation,
        generation.version,
        nextBytes,
      )
    })
    const held = this.detection ? sum(listed.map(heldEntriesOf)) : 0
    this.contents = contentsOf(parent, entries, stride, held * BYTES_PER_INDEX_ENTRY)
    this.register(entries.length)
    return this.contents
  }
}

function contentsOf(
  parent: Parent,
  entries: readonly LazyEntry[],
  stride: number,
  indexBytes: number,
): ArchiveContents {
  const names = new Map<string, number>()
  entries.forEach((entry, index) => names.set(entry.name, index))
  return {
    parent,
    names,
    entries,
    stride,
    indexBytes,
    entryAt: index => entries[index],
    allEntries: () => entries,
  }
}
