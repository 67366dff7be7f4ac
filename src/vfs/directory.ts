import { FolderScan, type FoundGame } from '../detect/folder-scan.js'
import type { FolderView } from '../detect/folder-view.js'
import type { Detection } from '../detect/recognise.js'
import type { ScopedLog } from '../diagnostics/log.js'
import type { Audit } from '../formats/format.js'
import { perKey } from '../io/memo.js'
import { addTo } from '../io/numbers.js'
import type { MaybePromise } from '../io/tasks.js'
import { DirectoryFilter } from './filter.js'
import type { LazyEntry } from './lazy-entry.js'
import { buildListing, foldersOfGames, isHidden } from './listing.js'
import { mayBeAltered, splitExtension, stemsOf } from './names.js'
import { type DirectoryNode, findIn, type Identity, type Listing, type TreeNode } from './nodes.js'
import type { DirectorySource, Parent, Position, Services } from './services.js'
import type { VirtualEntry } from './virtual-entry.js'

/** A directory's own entries. */
export interface Contents {
  parent: Parent
  /** For each name, its place in the order of the source. */
  names: ReadonlyMap<string, number>
  /** The entry at a place, unless that has turned out to be nothing that is shown. */
  entryAt(index: number): MaybePromise<LazyEntry | undefined>
  allEntries(): MaybePromise<readonly LazyEntry[]>
}

/** What has been found since the directory was last evicted, or last compared with the disk. */
export class Lookups {
  readonly nodes = new Map<string, TreeNode>()
  /** Set once `nodes` holds every name. */
  listing: Listing | undefined
  building: Promise<Listing> | undefined
}

/** For each stem, the places of the entries that have it. Only those can have a sibling that starts with it. */
const byStem = perKey((names: ReadonlyMap<string, number>) => {
  const places = new Map<string, number[]>()
  for (const [name, index] of names) addTo(places, splitExtension(name)[0], index)
  return places
})

/**
 * Looking up and listing, for both kinds of directory. A lookup reads only the entries that could
 * have the name, so it costs the same in a folder of any size. Only a listing reads every header.
 */
export abstract class Directory implements DirectoryNode {
  readonly type = 'directory'
  abstract readonly isOnDisk: boolean

  constructor(
    readonly identity: Identity,
    protected readonly source: DirectorySource,
    protected readonly position: Position,
    protected readonly services: Services,
  ) {}

  get log(): ScopedLog {
    return this.position.log
  }

  get scansChildren(): boolean {
    return this.source.scanChildren ?? false
  }

  get hasChecksums(): boolean {
    return Boolean(this.source.hasChecksums || this.position.isBehindChecksums)
  }

  get detection(): Detection | undefined {
    return this.source.detection
  }

  lookup(name: string): MaybePromise<TreeNode | undefined> {
    const lookups = this.lookups()
    const known = lookups.nodes.get(name)
    if (known || lookups.listing) return known
    return this.logging(async () => {
      const node = await this.search(name)
      if (node) lookups.nodes.set(name, node)
      return node
    })
  }

  async list(): Promise<Listing> {
    const lookups = this.lookups()
    if (lookups.listing) return lookups.listing
    lookups.building ??= this.logging(() => this.build(lookups)).finally(() => {
      lookups.building = undefined
    })
    return lookups.building
  }

  withInode(inode: number): MaybePromise<TreeNode | undefined> {
    return this.list().then(listing => findIn(listing, identity => identity.inode === inode))
  }

  games(): Promise<readonly FoundGame[]> {
    return this.logging(async () => gamesIn(await this.open()))
  }

  async audit(): Promise<void> {
    await this.logging(async () => this.auditedGames(await this.open()))
  }

  rawSizes(wanted: (name: string) => boolean = () => true): Promise<Map<string, number>> {
    return this.logging(async () => {
      const contents = await this.open()
      const sizes = new Map<string, number>()
      for (const [name, index] of contents.names) {
        const entry = wanted(name) && (await contents.entryAt(index))?.entry
        if (entry) sizes.set(name, entry.type === 'file' ? entry.bytes.size : 0)
      }
      return sizes
    })
  }

  /** The lookups that still hold. */
  protected abstract lookups(): Lookups
  /** The contents as they are now. */
  protected abstract open(): Promise<Contents>
  /** Called with each complete listing. It gives the listing to keep, which may be an equal earlier one. */
  protected abstract onListed(listing: Listing): Listing

  protected examineForListing(entry: LazyEntry): MaybePromise<TreeNode> {
    return entry.examine()
  }

  /** `view` is given for a directory that may hold anything. */
  protected newParent(view: FolderView | undefined): Parent {
    const { identity, position, services } = this
    const { path, nesting, log, generation } = position
    const scan = view && new FolderScan(view, nesting, log, services, generation)
    const filter = services.filter && new DirectoryFilter(services.filter, path)
    return { identity, position, services, scan, filter, hasChecksums: this.hasChecksums }
  }

  private logging<T>(work: () => Promise<T>): Promise<T> {
    return work().catch((error: unknown) => Promise.reject(this.log.logged(error)))
  }

  private async search(name: string): Promise<TreeNode | undefined> {
    const contents = await this.open()
    const index = contents.names.get(name)
    if (index === undefined) return this.searchVirtual(name, contents)
    const entry = await contents.entryAt(index)
    const node = await entry?.examine()
    if (!entry?.mayBeHidden) return node
    return isHidden(entry, await entry.siblings(await gamesIn(contents)), contents.parent)
      ? undefined
      : node
  }

  /** Tries those who might want the name in the order in which a listing gives out names. */
  private async searchVirtual(name: string, contents: Contents): Promise<TreeNode | undefined> {
    if (mayBeAltered(name)) return findIn(await this.list(), identity => identity.name === name)
    const { parent, names } = contents
    const named = (entries: readonly VirtualEntry[]): TreeNode | undefined =>
      entries.find(({ entry }) => entry.name === name)?.nodeNamed(name, parent)
    const games = await gamesIn(contents)
    let node = named(foldersOfGames(games, parent))
    const owners = stemsOf(name).flatMap(stem => byStem(names).get(stem) ?? [])
    for (const index of owners.sort((a, b) => a - b)) {
      const entry = node ? undefined : await contents.entryAt(index)
      if (await entry?.examine()) node = named(await entry!.siblings(games))
    }
    return node
  }

  private async build(lookups: Lookups): Promise<Listing> {
    const contents = await this.open()
    const listing = await buildListing({
      ...contents,
      entries: await contents.allEntries(),
      games: () => this.auditedGames(contents),
      examine: entry => this.examineForListing(entry),
    })
    if (listing.failure) return listing
    lookups.nodes.clear()
    for (const node of listing.nodes) lookups.nodes.set(node.identity.name, node)
    lookups.listing = this.onListed(listing)
    return lookups.listing
  }

  private async auditedGames(contents: Contents): Promise<readonly FoundGame[]> {
    const games = await gamesIn(contents)
    const log = contents.parent.filter?.forAudit(this.log) ?? this.log
    for (const audited of [this.source, ...games]) {
      if (audited.audit) await runAudit(audited, log)
    }
    return games
  }
}

async function gamesIn({ parent }: Contents): Promise<readonly FoundGame[]> {
  return parent.scan?.games() ?? []
}

const runAudit = perKey(({ audit }: { audit?: Audit }, log: ScopedLog) =>
  audit!(log).catch((error: unknown) => log.fault(error)),
)
