/** What a format may ask about the files around its own, and the `Context` through which it asks. */
import { ScopedLog } from '../diagnostics/log.js'
import type {
  Archive,
  Attributes,
  Context,
  DecodingOptions,
  Entry,
  FileEntry,
  Format,
  Log,
  Neighbours,
} from '../formats/format.js'
import { hostFolderOf } from '../host/host-folder.js'
import { attributesOf } from '../host/permissions.js'
import { isTransient } from '../io/errors.js'
import { once } from '../io/memo.js'
import type { Store } from '../io/store.js'
import { mapInTurn } from '../io/tasks.js'
import type { Generation } from '../watch/generation.js'
import { type FolderView, type Named, select } from './folder-view.js'
import { neighboursAmong, neighboursIn } from './neighbours.js'
import {
  candidatesBeside,
  disksAbove,
  entriesOf,
  foldersOnDisk,
  isOneOfSet,
  neighboursBehind,
} from './other-disks.js'
import { recognise } from './recognise.js'

const LEVELS_OF_A_DISK = 4
const MAX_TRACKED_FOLDERS = 256

/** What detection needs of the tree's options. */
export interface DetectionOptions {
  formats: readonly Format[]
  decoding: DecodingOptions
}

/** The entries, and those in the real folders among them down to `levels`. */
async function withEntriesBelow(entries: readonly Entry[], levels: number): Promise<Entry[]> {
  if (levels === 0) return [...entries]
  const folders = entries.filter(entry => entry.type === 'folder').filter(hostFolderOf)
  const below = await mapInTurn(folders.slice(0, MAX_TRACKED_FOLDERS), entriesOf)
  return [...entries, ...(await withEntriesBelow(below.flat(), levels - 1))]
}

/** The context of a file that has nothing around it. */
export function loneContext({ decoding }: DetectionOptions, store: Store, log: Log): Context {
  const none = async (): Promise<Neighbours[]> => []
  const neighbours = async (): Promise<Neighbours> => neighboursAmong([])
  return {
    ...decoding,
    store,
    log,
    isOneOfSet: false,
    neighbours,
    otherDisks: none,
    foldersAbove: none,
    folderBelow: async () => undefined,
  }
}

/** The surroundings of one folder. Its generation is outdated once anything that it has given out changes. */
export class Neighbourhood {
  private readonly neighbours: () => Promise<Neighbours>

  private readonly otherDisks = once(async () => {
    const candidates = await mapInTurn(disksAbove(this.folder), disk =>
      this.tracked(disk.parent, disk, LEVELS_OF_A_DISK, () => candidatesBeside(disk)),
    )
    const open = (file: FileEntry): Promise<Archive | undefined> => this.openContainer(file)
    return (
      await mapInTurn(candidates.flat(), disk => foldersOnDisk(disk, this.nesting, open))
    ).flat()
  })

  constructor(
    private readonly folder: FolderView,
    /** How many archives lie around the folder. */
    private readonly nesting: number,
    private readonly options: DetectionOptions,
    readonly generation: Generation,
  ) {
    this.neighbours = neighboursIn(folder, generation)
  }

  /** The context of a file whose results belong to `user`. That depends on the neighbourhood only once it asks. */
  contextFor(user: Generation, log: Log): Context {
    const asked = (): this => {
      user.dependOn(this.generation)
      return this
    }
    // Spreading the options would give each context a shape of its own, which V8 is slow with.
    const { encoding, palette, machine } = this.options.decoding
    return {
      encoding,
      palette,
      machine,
      store: user.store,
      log,
      isOneOfSet: isOneOfSet(this.folder),
      neighbours: () => asked().neighbours(),
      otherDisks: () => asked().otherDisks(),
      foldersAbove: subfolder => asked().foldersAbove(subfolder),
      folderBelow: names => asked().folderBelow(names),
    }
  }

  private async foldersAbove(subfolder: string): Promise<Neighbours[]> {
    const above = this.folder.parent
    if (!above) return []
    const entries = await this.tracked(above, subfolder, 1, async () =>
      (await select(above, names => names)).filter(
        entry => entry.type === 'file' || entry.name.toLowerCase() === subfolder,
      ),
    )
    const inSubfolders = await mapInTurn(
      entries.filter(entry => entry.type === 'folder'),
      async folder => neighboursBehind(await entriesOf(folder), [folder.attributes!]),
    )
    return [neighboursAmong(entries), ...inSubfolders]
  }

  private async folderBelow(path: readonly string[]): Promise<Neighbours | undefined> {
    const isNamed = (name: string | undefined) => (each: Named) =>
      each.name.toLowerCase() === name?.toLowerCase()
    let entries = await this.tracked(this.folder, `/${path.join('/')}`, path.length, () =>
      select(this.folder, names => names.filter(isNamed(path[0]))),
    )
    const way: Attributes[] = []
    for (const name of path) {
      const matches = entries.filter(isNamed(name))
      const folder = matches.find(entry => entry.type === 'folder')
      const failure = matches.find(entry => isTransient(entry.failure))?.failure
      if (failure) throw failure
      if (!folder) return undefined
      way.push(attributesOf(folder, way.at(-1) ?? folder.attributes!))
      entries = await entriesOf(folder)
    }
    return neighboursBehind(entries, way)
  }

  /** Reads entries of `folder`, and notes them and what lies below them before any is opened. */
  private async tracked(
    folder: FolderView | undefined,
    key: unknown,
    levels: number,
    read: () => Promise<readonly Entry[]>,
  ): Promise<readonly Entry[]> {
    const entries = await read()
    if (folder?.isOnDisk && this.generation.watcher.mode) {
      const before = await withEntriesBelow(entries, levels)
      this.generation.track(key, before, async () => withEntriesBelow(await read(), levels))
    }
    return entries
  }

  /** Nothing is logged here: damage on another disk is reported when that is visited, or read from. */
  private async openContainer(file: FileEntry): Promise<Archive | undefined> {
    const { options, generation } = this
    const context = loneContext(options, generation.store, new ScopedLog(() => {}, file.name))
    const formats = options.formats.filter(format => format.container)
    const { opened } = await recognise(file, { formats }, () => context)
    return opened && 'list' in opened ? opened : undefined
  }
}
