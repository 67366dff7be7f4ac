/** Finds out what the files of an ordinary folder are. */
import type { Context, Entry, FileEntry, FolderEntry, Game, Neighbours } from '../formats/format.js'
import { checkLimit } from '../io/limits.js'
import { largest } from '../io/numbers.js'
import { once } from '../io/tasks.js'
import { inherited } from './attributes.js'
import { neighboursAmong } from './neighbours.js'
import { otherDisksOf } from './other-disks.js'
import type { Place } from './place.js'
import { recognise } from './recognise.js'
import type { Position, Services } from './services.js'

export class Survey {
  readonly games: Game[] = []
  /** The virtual folders that the games add. */
  readonly folders: FolderEntry[] = []

  private readonly otherDisks: Context['otherDisks']

  private constructor(
    private readonly services: Services,
    private readonly neighbours: Neighbours,
    private readonly position: Position,
  ) {
    this.otherDisks = once(() => otherDisksOf(position.lineage, services, position.nesting))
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
  async examine(file: FileEntry, name: string): Promise<FileEntry | FolderEntry> {
    const siblings =
      file.siblings ?? this.games.find(game => game.siblings.has(file))?.siblings.get(file)
    if (siblings) return { ...file, siblings }
    const place = this.position.place.about(name)
    try {
      const { formats } = this.services
      const { opened } = await recognise(file, { formats }, this.contextAt(place.asArchive()))
      if (!opened) return file
      if ('siblings' in opened)
        return { ...file, siblings: opened.siblings, playable: opened.playable }
      checkLimit('nesting', this.position.nesting + 1)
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
        const game = await type.open(this.neighbours, this.contextAt(this.position.place))
        if (game) this.add(game, members)
      } catch (error) {
        this.position.place.about(members[0].name).fault(error)
      }
    }
  }

  /** Its folders are as new as its newest file, and open to those who may read them all. */
  private add(game: Game, members: readonly FileEntry[]): void {
    const attributes = inherited(members[0]!.attributes!, true)
    const mtimeMs = largest(members.map(member => member.attributes!.mtimeMs))
    this.games.push(game)
    this.folders.push(
      ...game.folders.map(folder => ({ ...folder, attributes, mtimeMs, borrows: members })),
    )
  }

  private contextAt(log: Place): Context {
    const { otherDisks, neighbours, position } = this
    return {
      ...this.services.decoding,
      log,
      nesting: position.nesting,
      neighbours: async () => neighbours,
      otherDisks,
    }
  }
}
