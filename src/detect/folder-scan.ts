/** Detection within one folder that may hold anything. */
import type { ScopedLog } from '../diagnostics/log.js'
import type { Context, FileEntry, Format, Game } from '../formats/format.js'
import { inherited } from '../host/permissions.js'
import { causeOf } from '../io/errors.js'
import { checkLimit } from '../io/limits.js'
import { largest } from '../io/numbers.js'
import type { MaybePromise } from '../io/tasks.js'
import type { Generation } from '../watch/generation.js'
import type { FolderView } from './folder-view.js'
import { type DetectionOptions, Neighbourhood } from './neighbourhood.js'
import { type Detection, recognise, type Recognition } from './recognise.js'

/** A game of several files. Its folders carry the attributes of those files. */
export interface FoundGame extends Game, Detection {
  generation: Generation
}

export class FolderScan {
  /** The games that lie in the folder. One that no change concerns stays the same object. */
  readonly games: () => MaybePromise<readonly FoundGame[]>
  private readonly neighbourhoods = new Map<Format | undefined, Neighbourhood>()
  private readonly searches = new Map<Format, { generation: Generation; game?: FoundGame }>()

  constructor(
    readonly folder: FolderView,
    private readonly nesting: number,
    private readonly log: ScopedLog,
    private readonly options: DetectionOptions,
    /** The generation of the folder itself. */
    private readonly generation: Generation,
  ) {
    this.games = generation.watcher.oncePerRound(() => this.findGames())
  }

  /** Recognises one of the folder's files, whose results belong to `generation`. A broken archive is logged. */
  async detect(file: FileEntry, log: ScopedLog, generation: Generation): Promise<Recognition> {
    try {
      await this.dropOutdated(this.neighbourhoods)
      const inside = log.asArchive()
      const contextFor = (format: Format): Context =>
        this.neighbourhoodFor(format).contextFor(generation, inside)
      const found = await recognise(file, this.options, contextFor)
      if (found.opened && 'list' in found.opened) checkLimit('nesting', this.nesting + 1)
      return found
    } catch (error) {
      log.fault(error)
      return { reasons: [], fault: causeOf(error) }
    }
  }

  private get isWatched(): boolean {
    return this.folder.isOnDisk && this.generation.watcher.mode !== undefined
  }

  /** In an archive nothing changes alone, so all that is found there shares the archive's generation. */
  private newGeneration(): Generation {
    return this.isWatched ? this.generation.another() : this.generation
  }

  /** Where the folder is watched each format has its own, so that a change renews only the formats that it concerns. */
  private neighbourhoodFor(format: Format): Neighbourhood {
    const { folder, nesting, options, neighbourhoods } = this
    const key = this.isWatched ? format : undefined
    if (!neighbourhoods.has(key)) {
      neighbourhoods.set(key, new Neighbourhood(folder, nesting, options, this.newGeneration()))
    }
    return neighbourhoods.get(key)!
  }

  private async dropOutdated(kept: Map<unknown, { generation: Generation }>): Promise<void> {
    if (!this.isWatched) return
    for (const [key, item] of kept) {
      const isOutdated = item.generation.isOutdated()
      if (!isOutdated || !(await isOutdated) || kept.get(key) !== item) continue
      item.generation.store.clear()
      kept.delete(key)
    }
  }

  private async findGames(): Promise<FoundGame[]> {
    await this.dropOutdated(this.neighbourhoods)
    await this.dropOutdated(this.searches)
    const formats = this.options.formats.filter(format => format.game)
    for (const format of formats.filter(each => !this.searches.has(each))) {
      const generation = this.newGeneration()
      this.searches.set(format, { generation, game: await this.findGame(format, generation) })
    }
    return formats.flatMap(format => this.searches.get(format)!.game ?? [])
  }

  private async findGame(format: Format, generation: Generation): Promise<FoundGame | undefined> {
    const context = this.neighbourhoodFor(format).contextFor(generation, this.log)
    const neighbours = await context.neighbours()
    const members = format.game!.members(neighbours)
    const [first] = members
    if (!first) return undefined
    const game = await format
      .game!.open(neighbours, context)
      .catch((error: unknown) => this.log.about(first.name).fault(error))
    if (!game) return undefined
    // Its folders are as new as its newest file, and open to those who may read them all.
    const attributes = inherited(first.attributes!, true)
    const mtimeMs = largest(members.map(member => member.attributes!.mtimeMs))
    const folders = game.folders.map(folder => ({
      ...folder,
      attributes,
      mtimeMs,
      dependsOn: members,
    }))
    return { ...game, format, generation, folders }
  }
}
