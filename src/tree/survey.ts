/** Finds out what the files of an ordinary folder are. */
import type {
  Archive,
  Audit,
  Context,
  Entry,
  FileEntry,
  FolderEntry,
  Format,
  Game,
  GameType,
} from '../formats/format.js'
import { checkLimit } from '../io/limits.js'
import { largest } from '../io/numbers.js'
import { inherited } from './attributes.js'
import { Edition } from './following/edition.js'
import { neighboursAmong } from './neighbours.js'
import type { Subject } from './nodes.js'
import type { Place } from './place.js'
import { recognise, type Recognition } from './recognise.js'
import type { Position, Services } from './services.js'
import { contextOf, Surroundings } from './surroundings.js'

/** An entry, with what it was recognised as. */
export type Examined<T extends Entry> = T & { subject?: Subject; audit?: Audit }

/** The virtual folders of a game carry its attributes. */
export interface FoundGame extends Game, Subject {
  edition: Edition
}

/** A container's index is kept only while its directory is, or until garbage is collected. */
function relisting(kept: WeakRef<Archive>, open: () => Promise<Recognition>): Archive['list'] {
  return async () => (kept.deref() ?? ((await open()).opened as Archive)).list()
}

export class Survey {
  games: FoundGame[] = []
  private neighbours = neighboursAmong([])
  /** Where the folder is followed, each format has its own, so that a change renews only those that it concerns. */
  private readonly surroundings = new Map<Format | undefined, Surroundings>()
  private readonly searched = new Map<Format, { edition: Edition; game: FoundGame | undefined }>()

  constructor(
    private readonly services: Services,
    private readonly position: Position,
    private readonly isFollowed: boolean,
  ) {}

  newEdition(): Edition {
    const { edition } = this.position
    return this.isFollowed ? new Edition(edition.store, edition.following) : edition
  }

  /** Takes the folder's entries as they are now. Games that no change concerns stay the same objects. */
  async update(entries: readonly Entry[], since: number): Promise<void> {
    this.neighbours = neighboursAmong(entries)
    for (const kept of [this.surroundings, this.searched]) {
      for (const [format, { edition }] of kept) {
        if (!(await edition.isOutdated(since))) continue
        edition.store.clearOwn()
        kept.delete(format!)
      }
    }
    for (const format of this.services.formats) {
      if (!format.game || this.searched.has(format)) continue
      const edition = this.newEdition()
      this.searched.set(format, {
        edition,
        game: await this.findGame(format, format.game, edition),
      })
    }
    this.games = [...this.searched.values()].flatMap(({ game }) => game ?? [])
  }

  /** What a file turns out to be: an archive's folder, a file with siblings, or just itself. */
  async examine(
    file: FileEntry,
    place: Place,
    edition: Edition,
  ): Promise<Examined<FileEntry> | Examined<FolderEntry>> {
    const game = this.games.find(each => each.siblings.has(file))
    if (game && game.edition !== edition) {
      edition.dependOn(game, since => game.edition.isOutdated(since))
    }
    const siblings = file.siblings ?? game?.siblings.get(file)
    if (siblings) return { ...file, siblings }
    const open = this.opener(file, place.asArchive(), edition)
    try {
      const { opened, subject } = await open()
      if (!opened) return file
      if ('siblings' in opened) {
        return { ...file, siblings: opened.siblings, playable: opened.playable, subject }
      }
      checkLimit('nesting', this.position.nesting + 1)
      const list = subject.format.container ? relisting(new WeakRef(opened), open) : opened.list
      return {
        type: 'folder',
        name: file.name,
        scanChildren: opened.scanChildren,
        list,
        subject,
        audit: opened.audit?.bind(undefined, this.position.place),
      }
    } catch (error) {
      place.fault(error)
      return file
    }
  }

  private opener(file: FileEntry, log: Place, edition: Edition): () => Promise<Recognition> {
    return () => {
      const shared = this.isFollowed ? undefined : this.contextFor(undefined, edition, log)
      return recognise(
        file,
        { formats: this.services.formats },
        format => shared ?? this.contextFor(format, edition, log),
      )
    }
  }

  private async findGame(
    format: Format,
    type: GameType,
    edition: Edition,
  ): Promise<FoundGame | undefined> {
    const { place } = this.position
    const context = this.contextFor(format, edition, place)
    const neighbours = await context.neighbours()
    const members = type.members(neighbours)
    if (!members[0]) return undefined
    const game = await type
      .open(neighbours, context)
      .catch((error: unknown) => place.about(members[0]!.name).fault(error))
    if (!game) return undefined
    // Its folders are as new as its newest file, and open to those who may read them all.
    const attributes = inherited(members[0].attributes!, true)
    const mtimeMs = largest(members.map(member => member.attributes!.mtimeMs))
    return {
      ...game,
      format,
      edition,
      folders: game.folders.map(folder => ({ ...folder, attributes, mtimeMs, dependsOn: members })),
    }
  }

  private contextFor(format: Format | undefined, edition: Edition, log: Place): Context {
    const key = this.isFollowed ? format : undefined
    const { position, services, surroundings } = this
    return contextOf(position, services, edition, log, () => {
      if (!surroundings.has(key)) {
        surroundings.set(
          key,
          new Surroundings(position, services, this.newEdition(), async () => this.neighbours),
        )
      }
      return surroundings.get(key)!
    })
  }
}
