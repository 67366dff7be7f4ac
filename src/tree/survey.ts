/** Finds out what the files of an ordinary folder are. */
import type {
  Attributes,
  Context,
  Entry,
  FileEntry,
  FolderEntry,
  Game,
  Neighbours,
} from '../formats/format.js'
import { checkLimit } from '../io/limits.js'
import { inherited, strictest } from './attributes.js'
import { neighboursAmong } from './neighbours.js'
import type { Place } from './place.js'
import { recognise } from './recognise.js'
import type { Services } from './services.js'

export class Survey {
  readonly games: Game[] = []
  /** The virtual folders that the games add. */
  readonly folders: FolderEntry[] = []

  private constructor(
    private readonly services: Services,
    private readonly neighbours: Neighbours,
    private readonly place: Place,
  ) {}

  static async of(entries: readonly Entry[], services: Services, place: Place): Promise<Survey> {
    const survey = new Survey(services, neighboursAmong(entries), place)
    await survey.findGames()
    return survey
  }

  /**
   * What a file turns out to be: an archive's folder, a file with siblings, or just itself.
   * `nesting` counts the archives around it.
   */
  async examine(file: FileEntry, name: string, nesting: number): Promise<FileEntry | FolderEntry> {
    const siblings = this.games.find(game => game.siblings.has(file))?.siblings.get(file)
    if (siblings) return { ...file, siblings }
    const place = this.place.about(name)
    try {
      const { formats } = this.services
      const { opened } = await recognise(file, { formats }, this.contextAt(place.asArchive()))
      if (!opened) return file
      if ('siblings' in opened) return { ...file, siblings: opened.siblings }
      checkLimit('nesting', nesting + 1)
      return { type: 'folder', name, ordinary: opened.ordinary, list: opened.list }
    } catch (error) {
      place.fault(error)
      return file
    }
  }

  private async findGames(): Promise<void> {
    for (const { game: type } of this.services.formats) {
      const members = type?.members(this.neighbours) ?? []
      if (!type || !members[0]) continue
      try {
        const game = await type.open(this.neighbours, this.contextAt(this.place))
        if (game) {
          this.add(
            game,
            members.flatMap(member => member.attributes ?? []),
          )
        }
      } catch (error) {
        this.place.about(members[0].name).fault(error)
      }
    }
  }

  private add(game: Game, ofMembers: Attributes[]): void {
    const attributes = ofMembers.length > 0 ? inherited(strictest(ofMembers), true) : undefined
    this.games.push(game)
    this.folders.push(...game.folders.map(folder => ({ ...folder, attributes })))
  }

  private contextAt(log: Place): Context {
    return { ...this.services.decoding, log, neighbours: async () => this.neighbours }
  }
}
