import type { Entry } from '../../formats/format.js'
import { perKey } from '../../io/tasks.js'
import { type Contents, Directory, type Folder, namesOfEntries } from '../directory.js'
import { Numbering } from '../inodes.js'
import { buildListing, type Listing } from '../listing.js'
import type { Identity, TreeNode } from '../nodes.js'
import type { Position, Services } from '../services.js'
import { SettledDirectory } from '../settled-directory.js'
import { type Home, Slot } from '../slot.js'
import { Survey } from '../survey.js'
import { carriedOver, RECHECK_MS } from './stamps.js'

/** A real folder that is looked at again whenever it is used after a pause. Nothing runs while nobody asks. */
class FollowedDirectory extends Directory {
  readonly mayChange = true
  private contents: Contents | undefined
  private refreshing: Promise<Contents> | undefined
  private checkedAt = -Infinity
  private latest: readonly Entry[] = []
  private readonly preparedEntries = perKey((entry: Entry) => this.prepared(entry))
  private readonly virtualNodes = new WeakMap<Entry, TreeNode>()
  private readonly realNumbers = new Numbering(this.services.inodes, `real/${this.position.path}`)
  private readonly virtualNumbers = new Numbering(
    this.services.inodes,
    `virtual/${this.position.path}`,
  )
  private readonly survey = new Survey(this.services, this.position, true)
  private readonly home: Home = {
    identity: this.identity,
    position: this.position,
    services: this.services,
    survey: this.survey,
    directoryFor: (...parts) => directoryAt(...parts, this.services),
  }

  protected ready(): Contents | undefined {
    return performance.now() - this.checkedAt < RECHECK_MS ? this.contents : undefined
  }

  protected async open(): Promise<Contents> {
    return (
      this.ready() ??
      (this.refreshing ??= this.refresh().finally(() => (this.refreshing = undefined)))
    )
  }

  protected async entries(): Promise<readonly Entry[]> {
    return this.latest
  }

  /** Its entries are known by name. */
  protected knownByInode(): undefined {
    return undefined
  }

  protected makeListing(contents: Contents): Promise<Listing> {
    return buildListing({
      ...contents,
      numbersFor: names => this.virtualNumbers.assign(names),
      earlier: this.virtualNodes,
    })
  }

  private async refresh(): Promise<Contents> {
    const since = performance.now()
    const old = this.contents
    const gamesBefore = this.survey.games
    const found = await this.readFolder()
    const carried = old ? carriedOver(old.entries, found, this.position.edition.following!) : found
    const isSame = old !== undefined && areSame(carried, old.entries)
    const entries = (this.latest = isSame ? old.entries : carried)
    await this.survey.update(
      entries.map(entry => this.preparedEntries(entry)),
      since,
    )
    const { games } = this.survey
    const slots = await this.slotsFor(
      entries,
      old?.slots,
      since,
      games.some(game => !gamesBefore.includes(game)),
    )
    const isUnchanged =
      isSame && areSame(games, gamesBefore) && areSame([...slots.values()], [...old.slots.values()])
    if (!isUnchanged) {
      const replaced = [...(old?.slots.values() ?? [])].filter(
        slot => slots.get(slot.name) !== slot,
      )
      this.services.residents.retire(
        [...replaced, ...gamesBefore.filter(game => !games.includes(game))].map(
          each => each.edition,
        ),
      )
      this.contents = { entries, slots, home: this.home, picking: undefined }
    }
    this.checkedAt = performance.now()
    return this.contents!
  }

  private async slotsFor(
    entries: readonly Entry[],
    before: Map<string, Slot> | undefined,
    since: number,
    hasNewGame: boolean,
  ): Promise<Map<string, Slot>> {
    const names = namesOfEntries(entries)
    const numbers = this.realNumbers.assign(names)
    const slots = new Map<string, Slot>()
    for (const [index, name] of names.entries()) {
      const entry = this.preparedEntries(entries[index]!)
      const old = before?.get(name)
      const isSameFolder =
        entry.type === 'folder' &&
        old?.entry.type === 'folder' &&
        entry.origin === old.entry.origin &&
        entry.attributes
      if (isSameFolder) old.known()!.identity.attributes = entry.attributes!
      const isClaimed =
        hasNewGame &&
        entry.type === 'file' &&
        this.survey.games.some(game => game.siblings.has(entry))
      if (
        isSameFolder ||
        (old?.entry === entry && !isClaimed && !(await old.edition.isOutdated(since)))
      ) {
        slots.set(name, old)
      } else {
        const edition = this.survey.newEdition()
        slots.set(
          name,
          new Slot(
            name,
            numbers[index]!,
            entry,
            this.home,
            edition,
            old?.entry === entry ? old.version : edition.version,
            undefined,
          ),
        )
      }
    }
    return slots
  }
}

function areSame<T>(a: readonly T[], b: readonly T[]): boolean {
  return a.length === b.length && a.every((item, index) => item === b[index])
}

/** Of the kind that suits it. */
export function directoryAt(
  identity: Identity,
  folder: Folder,
  position: Position,
  services: Services,
): Directory {
  const isFollowed = position.edition.following !== undefined && folder.origin !== undefined
  return new (isFollowed ? FollowedDirectory : SettledDirectory)(
    identity,
    folder,
    position,
    services,
  )
}
