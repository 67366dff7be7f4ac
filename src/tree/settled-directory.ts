import type { Entry } from '../formats/format.js'
import { times } from '../io/numbers.js'
import { once } from '../io/tasks.js'
import { type Contents, Directory, namesOfEntries } from './directory.js'
import type { Edition } from './following/edition.js'
import { buildListing, type Listing } from './listing.js'
import type { TreeNode } from './nodes.js'
import type { Resident } from './residents.js'
import { Picking } from './selection.js'
import { type Home, Slot } from './slot.js'
import { Survey } from './survey.js'

/** A folder that never changes. Inside an archive it may be dropped from memory, and comes back the same. */
export class SettledDirectory extends Directory implements Resident {
  readonly mayChange = false
  lastUsed = 0
  private opening: (() => Promise<Contents>) | undefined
  private contents: Contents | undefined
  /** In the order of their inode numbers, until there is a listing. */
  private slots: Slot[] = []
  private firstInode = 0

  get edition(): Edition {
    return this.position.edition
  }

  drop(): void {
    this.opening = this.contents = undefined
    this.slots = []
  }

  protected ready(): Contents | undefined {
    this.lastUsed = ++this.services.residents.clock
    return this.contents
  }

  protected async open(): Promise<Contents> {
    return this.ready() ?? (this.opening ??= once(() => this.read()))()
  }

  protected async entries(): Promise<readonly Entry[]> {
    return (await this.open()).entries
  }

  protected knownByInode({ listing }: Contents, inode: number): TreeNode | undefined {
    return listing ? listing.numbered(inode) : this.slots[inode - this.firstInode]?.known()
  }

  protected async makeListing(contents: Contents): Promise<Listing> {
    const numbersFor = ({ length }: readonly string[]): number[] => {
      const first = length && this.services.inodes.reserve(`virtual/${this.position.path}`, length)
      return times(length, index => first + index)
    }
    const listing = await buildListing({ ...contents, numbersFor })
    contents.listing = listing
    if (!this.isOrdinary) Object.assign(contents, { entries: [], slots: new Map() })
    if (contents === this.contents) {
      this.slots = []
      this.weigh(listing.nodes.length)
    }
    return listing
  }

  /** A real folder must stay as it was first seen, so it is never dropped. */
  private weigh(names: number): void {
    if (this.folder.origin === undefined) this.services.residents.weigh(this, names + 2)
  }

  private async read(): Promise<Contents> {
    const { identity, position, services } = this
    const { path, edition } = position
    const entries = await this.readFolder()
    const prepared = entries.map(entry => this.prepared(entry))
    const survey = this.isOrdinary ? new Survey(services, position, false) : undefined
    const home: Home = {
      identity,
      position,
      services,
      survey,
      directoryFor: (...parts) => new SettledDirectory(...parts, services),
    }
    const first = services.inodes.reserve(`real/${path}`, entries.length)
    const slots = namesOfEntries(entries).map((name, index) => {
      const next = prepared[index + 1]
      const following =
        next?.type === 'file' && identity.madeFrom === undefined ? next.bytes : undefined
      return new Slot(
        name,
        first + index,
        prepared[index]!,
        home,
        edition,
        edition.version,
        following,
      )
    })
    await survey?.update(prepared, 0)
    const picking = services.selection && new Picking(services.selection, path)
    const contents = {
      entries,
      slots: new Map(slots.map(slot => [slot.name, slot])),
      home,
      picking,
    }
    Object.assign(this, {
      contents,
      slots,
      firstInode: first,
      lastUsed: ++services.residents.clock,
    })
    this.weigh(entries.length)
    return contents
  }
}
