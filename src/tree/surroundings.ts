/** What a format may ask about the files around one folder. Where the source is followed, it notes what was asked. */
import type {
  Archive,
  Attributes,
  Context,
  Entry,
  FileEntry,
  Log,
  Neighbours,
} from '../formats/format.js'
import { unlessDamaged } from '../io/errors.js'
import type { Store } from '../io/store.js'
import { mapInTurn, once } from '../io/tasks.js'
import { attributesOf, guarded } from './attributes.js'
import type { Edition } from './following/edition.js'
import { differ, type Following, stampOf, type Stamps, stampsBelow } from './following/stamps.js'
import { forFormats, neighboursAmong } from './neighbours.js'
import { Place } from './place.js'
import { recognise } from './recognise.js'
import type { Position, Services } from './services.js'
import type { Lineage } from './sets/lineage.js'
import { candidatesBeside, disksAbove, isOneOfSet, otherDisksOf } from './sets/other-disks.js'

const LEVELS_OF_A_DISK = 4

async function filesOf(list: () => Promise<Entry[]>, gate?: Attributes): Promise<Neighbours> {
  // A source may be readable in a folder that is not. It then has no neighbours.
  const files = ((await unlessDamaged(list)) ?? []).filter(entry => entry.type === 'file')
  return neighboursAmong(
    files.map(file => {
      const attributes = attributesOf(file, gate ?? file.attributes!)
      return forFormats(file, gate ? guarded(attributes, gate, 'enter') : attributes)
    }),
  )
}

function neighboursIn(lineage: Lineage | undefined): Promise<Neighbours> {
  return filesOf(async () => (await lineage?.entries(() => true)) ?? [])
}

/** The same files, telling `edition` of each that is asked for, whether or not it is there. */
function observed(
  latest: Neighbours,
  current: () => Promise<Neighbours>,
  edition: Edition,
  following: Following,
): Neighbours {
  const questions = new Map<string, (folder: Neighbours) => readonly FileEntry[]>()
  const seen: Stamps = new Map()
  const stampsOf = (files: readonly FileEntry[]): [string, string][] =>
    files.map(file => [file.name, stampOf(file, following)])
  function ask(
    key: string,
    question: (folder: Neighbours) => readonly FileEntry[],
  ): readonly FileEntry[] {
    const answer = question(latest)
    if (!questions.has(key)) {
      for (const [name, stamp] of stampsOf(answer)) if (!seen.has(name)) seen.set(name, stamp)
    }
    questions.set(key, question)
    return answer
  }
  edition.dependOn(questions, async () => {
    const now = await current()
    const hasChanged = differ(
      seen,
      new Map([...questions.values()].flatMap(question => stampsOf(question(now)))),
      following,
    )
    // Whatever is asked for later is thus up to date, and the old listing can go.
    if (!hasChanged && !questions.has('all')) latest = now
    return hasChanged
  })
  return {
    get files() {
      return ask('all', folder => folder.files)
    },
    matching: pattern => [...ask(String(pattern), folder => folder.matching(pattern))],
    find: name => ask(`=${name}`, folder => [folder.find(name) ?? []].flat())[0],
  }
}

export class Surroundings {
  readonly neighbours = once(async () => {
    const folder = await this.current()
    const { following } = this.edition
    return following && this.position.lineage?.isOnDisk
      ? observed(folder, this.current, this.edition, following)
      : folder
  })

  readonly otherDisks = once(async () => {
    const { lineage, nesting } = this.position
    for (const disk of disksAbove(lineage).filter(each => each.parent?.isOnDisk)) {
      await this.edition.watch(disk, async following =>
        stampsBelow(await candidatesBeside(disk), LEVELS_OF_A_DISK, following),
      )
    }
    return otherDisksOf(lineage, nesting, (file, depth) => this.openContainer(file, depth))
  })

  constructor(
    private readonly position: Pick<Position, 'lineage' | 'nesting'>,
    private readonly services: Services,
    /** What becomes outdated if any of it changes. */
    readonly edition: Edition,
    private readonly current = (): Promise<Neighbours> => neighboursIn(position.lineage),
  ) {}

  async foldersAbove(subfolder: string): Promise<Neighbours[]> {
    const above = this.position.lineage?.parent
    if (!above) return []
    const read = async (): Promise<Entry[]> =>
      ((await unlessDamaged(() => above.entries(() => true))) ?? []).filter(
        entry => entry.type === 'file' || entry.name.toLowerCase() === subfolder,
      )
    if (above.isOnDisk) {
      await this.edition.watch(above, async following => stampsBelow(await read(), 1, following))
    }
    const entries = await read()
    const folders = entries.filter(entry => entry.type === 'folder')
    return [
      await filesOf(async () => entries),
      ...(await mapInTurn(folders, folder => filesOf(folder.list, folder.attributes))),
    ]
  }

  /** Damage on another disk is reported when that is visited, or when what is borrowed is read. */
  private async openContainer(file: FileEntry, nesting: number): Promise<Archive | undefined> {
    const context = loneContext(this.services, this.edition.store, new Place(() => {}, ''), nesting)
    const { opened } = await recognise(
      file,
      { formats: this.services.formats.filter(format => format.container) },
      () => context,
    )
    return opened && 'list' in opened ? opened : undefined
  }
}

/** For a file whose results belong to `edition`. Its surroundings are looked at only if it asks. */
export function contextOf(
  { lineage, nesting }: Pick<Position, 'lineage' | 'nesting'>,
  { decoding }: Services,
  edition: Edition,
  log: Log,
  surroundings: () => Surroundings,
): Context {
  function asked(): Surroundings {
    const around = surroundings()
    if (around.edition !== edition) {
      edition.dependOn(around, since => around.edition.isOutdated(since))
    }
    return around
  }
  return {
    ...decoding,
    store: edition.store,
    log,
    nesting,
    isOneOfSet: lineage !== undefined && isOneOfSet(lineage),
    neighbours: () => asked().neighbours(),
    otherDisks: () => asked().otherDisks(),
    foldersAbove: subfolder => asked().foldersAbove(subfolder),
  }
}

/** For a file with nothing around it. */
export function loneContext(
  { decoding }: Services,
  store: Store,
  log: Log,
  nesting: number,
): Context {
  const none = async (): Promise<Neighbours[]> => []
  return {
    ...decoding,
    store,
    log,
    nesting,
    isOneOfSet: false,
    neighbours: async () => neighboursAmong([]),
    otherDisks: none,
    foldersAbove: none,
  }
}
