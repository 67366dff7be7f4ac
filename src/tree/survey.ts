/** Finds out what the files of an ordinary folder are. */
import type {
  Audit,
  Context,
  Entry,
  FileEntry,
  FolderEntry,
  Game,
  Neighbours,
} from '../formats/format.js'
import { checkLimit } from '../io/limits.js'
import { largest } from '../io/numbers.js'
import { inherited } from './attributes.js'
import { surroundingsIn } from './contexts.js'
import { neighboursAmong } from './neighbours.js'
import type { Subject } from './nodes.js'
import type { Place } from './place.js'
import { recognise } from './recognise.js'
import type { Position, Services } from './services.js'

/** An entry, with what it was recognised as. */
export type Examined<T extends Entry> = T & { subject?: Subject; audit?: Audit }

export class Survey {
  readonly games: (Game & Subject)[] = []
  /** The virtual folders that the games add. */
  readonly folders: FolderEntry[] = []

  private readonly surroundings: Omit<Context, 'log'>

  private constructor(
    private readonly services: Services,
    private readonly neighbours: Neighbours,
    private readonly position: Position,
  ) {
    this.surroundings = surroundingsIn(position.lineage, services, position.nesting, neighbours)
  }

  static async of(
    entries: readonly Entry[],
    services: Services,
    position: Position,
  ): Promise<Survey> {
    const survey = new Survey(services, neighboursAmong(entries), position)
    await survey.findGames()
    return survey
  }

  /** What a file turns out to be: an archive's folder, a file with siblings, or just itself. */
  async examine(
    file: FileEntry,
    name: string,
    place: Place,
  ): Promise<Examined<FileEntry> | Examined<FolderEntry>> {
    const siblings =
      file.siblings ?? this.games.find(game => game.siblings.has(file))?.siblings.get(file)
    if (siblings) return { ...file, siblings }
    try {
      const { formats } = this.services
      const { opened, subject } = await recognise(
        file,
        { formats },
        this.contextAt(place.asArchive()),
      )
      if (!opened) return file
      if ('siblings' in opened) {
        return { ...file, siblings: opened.siblings, playable: opened.playable, subject }
      }
      checkLimit('nesting', this.position.nesting + 1)
      const { ordinary, list, audit } = opened
      return {
        type: 'folder',
        name,
        ordinary,
        list,
        subject,
        audit: audit && (() => audit(this.position.place)),
      }
    } catch (error) {
      place.fault(error)
      return file
    }
  }

  private async findGames(): Promise<void> {
    for (const format of this.services.formats) {
      const type = format.game
      const members = type?.members(this.neighbours) ?? []
      if (!type || !members[0]) continue
      try {
        const game = await type.open(this.neighbours, this.contextAt(this.position.place))
        if (game) this.add({ ...game, format }, members)
      } catch (error) {
        this.position.place.about(members[0].name).fault(error)
      }
    }
  }

  /** Its folders are as new as its newest file, and open to those who may read them all. */
  private add(game: Game & Subject, members: readonly FileEntry[]): void {
    const attributes = inherited(members[0]!.attributes!, true)
    const mtimeMs = largest(members.map(member => member.attributes!.mtimeMs))
    this.games.push(game)
    this.folders.push(
      ...game.folders.map(folder => ({ ...folder, attributes, mtimeMs, borrows: members })),
    )
  }

  private contextAt(log: Place): Context {
    return { ...this.surroundings, log }
  }
}
