import type { FoundGame } from '../detect/folder-scan.js'
import { loneContext } from '../detect/neighbourhood.js'
import { type Detection, recognise, type Recognition } from '../detect/recognise.js'
import type { Entry, FileEntry, FolderEntry, Log, Sibling, Single } from '../formats/format.js'
import { guardedByAll, inherited } from '../host/permissions.js'
import { causeOf } from '../io/errors.js'
import type { ByteSource } from '../io/source.js'
import type { MaybePromise } from '../io/tasks.js'
import type { Generation } from '../watch/generation.js'
import { splitExtension } from './names.js'
import { FileNode, type TreeNode } from './nodes.js'
import { type RenderedFile, renderSiblings } from './render.js'
import { directoryIn, type Parent } from './services.js'
import { VirtualEntry } from './virtual-entry.js'

/** An entry has this many inode numbers to itself: its own, and then one for each of its first siblings. */
export const INODES_PER_ENTRY = 8

/** A file that was recognised before its directory was made, as the source itself is. */
export type DetectedFile = FileEntry & { detection?: Detection }

const NO_SIBLINGS: readonly VirtualEntry[] = []

/** One of a directory's own entries. Nothing is read for it until it is asked for. */
export class LazyEntry {
  /** Set once `examine` has found out what the entry is. */
  node: TreeNode | undefined
  /** Set once `siblings` has read the file's header. */
  knownSiblings: readonly VirtualEntry[] | undefined
  /** What the file was recognised as, if that is one picture, sound or the like. */
  private single: Single | undefined
  /** The game whose siblings the file has, if it has a game's. */
  private game: FoundGame | undefined
  private pending: Promise<unknown> | undefined

  constructor(
    readonly name: string,
    readonly inode: number,
    readonly entry: Entry,
    private readonly parent: Parent,
    /** The generation of all that is made from the entry. */
    readonly generation: Generation,
    /** The version of the entry's own bytes, which may outlast several generations. */
    readonly version: number,
    /** The bytes of the folder's next entry. */
    private readonly next?: ByteSource,
  ) {}

  /** Under `--show decoded`, whether the raw file is hidden if it has siblings. */
  get mayBeHidden(): boolean {
    const { entry, parent, single, node } = this
    const isPlayable = entry.type === 'file' && (single ?? entry).playable
    return parent.services.show === 'decoded' && node?.type === 'file' && !isPlayable
  }

  /** The entry's node. In a folder that may hold anything, a file may turn out to be an archive. */
  examine(): MaybePromise<TreeNode> {
    const { entry, parent, name } = this
    if (this.node) return this.node
    if (!parent.scan || entry.type !== 'file' || entry.siblings) {
      return this.createNode({ reasons: [] })
    }
    return this.alone(
      async () => {
        const log = parent.position.log.about(name)
        const isWanted = parent.filter?.keeps(name, true) ?? true
        const found = await parent.scan!.detect(
          entry,
          isWanted ? log : log.through(() => {}),
          this.generation,
        )
        return this.createNode(found)
      },
      () => this.examine(),
    )
  }

  /** The decoded files of this entry, given the games of its folder. Call `examine` first. */
  siblings(games: readonly FoundGame[]): MaybePromise<readonly VirtualEntry[]> {
    const { entry, parent, single } = this
    if (entry.type !== 'file' || this.node!.type !== 'file' || parent.services.show === 'raw') {
      return NO_SIBLINGS
    }
    const game = games.find(each => each.siblings.has(entry))
    if (this.knownSiblings && game === this.game) return this.knownSiblings
    const describe = entry.siblings ?? game?.siblings.get(entry) ?? single?.siblings
    if (!describe && !entry.holds) return NO_SIBLINGS
    return this.alone(
      async () => {
        const generation = game?.generation ?? this.generation
        // With another game, the siblings that failed may be sound.
        if (this.knownSiblings && this.node?.type === 'file') this.node.fault = undefined
        const rendered = await this.render(
          entry,
          describe ?? (log => this.heldSiblings(entry, log)),
          generation,
        )
        const raw = this.node!.identity
        this.game = game
        this.knownSiblings = rendered.map(
          (each, index) =>
            new VirtualEntry(each, this.inodeOfSibling(index, each.name), generation, raw),
        )
        return this.knownSiblings
      },
      () => this.siblings(games),
    )
  }

  /** Runs `work` unless other work on this entry is under way, in which case it waits and calls `again`. */
  private async alone<T>(work: () => Promise<T>, again: () => MaybePromise<T>): Promise<T> {
    if (this.pending) return this.pending.then(again)
    const result = work().finally(() => {
      this.pending = undefined
    })
    this.pending = result
    return result
  }

  private createNode(found: Recognition): TreeNode {
    const { opened, detection } = found
    const { name, inode, entry, parent, generation, version } = this
    const attributes = entry.attributes!
    const identity = { name, inode, attributes, madeFrom: parent.identity.madeFrom, version }
    if (entry.type === 'link') this.node = { type: 'link', identity, target: entry.target }
    else if (entry.type === 'folder') this.node = directoryIn(parent, identity, entry, generation)
    else if (opened && 'list' in opened) {
      const own = {
        ...identity,
        attributes: guardedByAll(inherited(attributes, true), opened.dependsOn),
        version: generation.version,
      }
      const audit = opened.audit?.bind(undefined, parent.position.log)
      this.node = directoryIn(parent, own, { ...opened, detection, audit }, generation)
    } else {
      this.single = opened
      this.node = new FileNode(
        identity,
        entry,
        parent.position.log,
        detection ?? (entry as DetectedFile).detection,
        this.next,
      )
      if (!found.opened) this.node.fault = found.fault
    }
    return this.node
  }

  /** A file whose header is damaged gets no siblings. */
  private async render(
    file: FileEntry,
    describe: Single['siblings'],
    { store }: Generation,
  ): Promise<(RenderedFile | FolderEntry)[]> {
    const { name, parent } = this
    const { filter, position } = parent
    const stem = file.numbered ? splitExtension(name)[0] : name
    const log = filter?.deferred(position.log.about(name), name, stem) ?? position.log.about(name)
    const raw = this.node as FileNode
    const noteFault = (error: unknown): void => {
      raw.fault ??= causeOf(error)
    }
    try {
      const siblings = await describe(log)
      return await renderSiblings(
        stem,
        filter?.among(name, stem, siblings) ?? siblings,
        store,
        position.log,
        noteFault,
      )
    } catch (error) {
      log.fault(error)
      noteFault(error)
      return []
    }
  }

  /** The siblings that the format named by `file.holds` gives it, if that format is in play. */
  private async heldSiblings(file: FileEntry, log: Log): Promise<Sibling[]> {
    const { services } = this.parent
    const named = services.formats.find(format => format.name === file.holds)
    if (!named) return []
    const context = loneContext(services, this.generation.store, log)
    const found = await recognise(file, { formats: [named], named }, () => context)
    if (!found.opened) log.note(`it is offered raw only: ${found.reasons.join('; ')}`)
    return found.opened && 'siblings' in found.opened ? found.opened.siblings(log) : []
  }

  /** The number depends on no other entry, so it is the same whatever else in the folder can be read. */
  private inodeOfSibling(index: number, name: string): number {
    const { services, position } = this.parent
    return index + 1 < INODES_PER_ENTRY
      ? this.inode + index + 1
      : services.inodes.reserve(`sibling/${position.path}/${this.name}/${name}`, 1)
  }
}
