import type { Entry, FileEntry, FolderEntry, Log, Sibling } from '../formats/format.js'
import type { ByteSource } from '../io/source.js'
import { attributesOf, inherited } from './attributes.js'
import type { Edition } from './following/edition.js'
import { splitExtension } from './names.js'
import { type DirectoryNode, FileNode, type Identity, type TreeNode } from './nodes.js'
import { childPath } from './paths.js'
import { recognise } from './recognise.js'
import { renderSiblings } from './render.js'
import type { Picking } from './selection.js'
import type { Position, Services } from './services.js'
import { loneContext } from './surroundings.js'
import type { Examined, Survey } from './survey.js'

/** What a slot needs of its directory. */
export interface Home {
  identity: Identity
  position: Position
  services: Services
  survey: Survey | undefined
  /** `position` lacks only its lineage. */
  directoryFor(identity: Identity, folder: Examined<FolderEntry>, position: Position): DirectoryNode
}

/** Gives an archive's entry the siblings of the format that it holds, if that is in play. */
async function heldSiblings(
  file: FileEntry,
  { services, position }: Home,
  log: Log,
): Promise<Sibling[]> {
  const named = services.formats.find(format => format.name === file.holds)
  if (!named) return []
  const context = loneContext(services, position.edition.store, log, position.nesting)
  const found = await recognise(file, { formats: [named], named }, () => context)
  if (!found.opened) log.note(`it is offered raw only: ${found.reasons.join('; ')}`)
  return found.opened && 'siblings' in found.opened ? found.opened.siblings(log) : []
}

export function nodeFor(
  entry: Examined<Entry>,
  identity: Identity,
  home: Home,
  edition: Edition,
  following?: ByteSource,
): TreeNode {
  const { path, place, nesting, lineage } = home.position
  if (entry.type === 'file') return new FileNode(identity, entry, place, following)
  if (entry.type === 'link') return { type: 'link', identity, target: entry.target }
  const own = place.about(identity.name)
  return home.directoryFor(identity, entry, {
    path: childPath(path, identity.name),
    place: entry.subject ? own.asArchive() : own,
    nesting: nesting + Number(entry.subject !== undefined),
    lineage,
    edition,
  })
}

/** One of a directory's own entries. Nothing is read for it until it is asked for. */
export class Slot {
  /** Once it is known what it is. */
  node: TreeNode | undefined
  /** Picked or not. */
  hasSiblings = false
  private examined: Entry
  private examining: Promise<TreeNode> | undefined
  private reading: Promise<Entry[]> | undefined

  constructor(
    readonly name: string,
    private readonly inode: number,
    readonly entry: Entry,
    private readonly home: Home,
    /** That of what it is recognised as. Its raw bytes may outlast several, and have the version of the first. */
    readonly edition: Edition,
    readonly version: number,
    /** The bytes of the folder's next entry. */
    private readonly following: ByteSource | undefined,
  ) {
    this.examined = entry
  }

  /** Under `--show decoded`, whether it is hidden if it has siblings. */
  get givesWay(): boolean {
    return (
      this.home.services.show === 'decoded' &&
      this.examined.type === 'file' &&
      !this.examined.playable
    )
  }

  get mayHaveSiblings(): boolean {
    const { examined } = this
    return (
      examined.type === 'file' &&
      this.home.services.show !== 'raw' &&
      (examined.siblings ?? examined.holds) !== undefined
    )
  }

  /** The node, if that takes no reading. */
  known(): TreeNode | undefined {
    return (
      this.node ??
      (this.home.survey && this.entry.type === 'file' ? undefined : this.settle(this.entry))
    )
  }

  /** In an ordinary folder, a file may turn out to be an archive, or to have siblings. */
  async examine(picking: Picking | undefined): Promise<TreeNode> {
    const { name, entry, home, edition } = this
    const place = home.position.place.about(name)
    const log = picking && !picking.keeps(name, true) ? place.through(() => {}) : place
    return (
      this.known() ??
      (this.examining ??= home
        .survey!.examine(entry as FileEntry, log, edition)
        .then(found => this.settle(found)))
    )
  }

  /** It has been examined. */
  siblings(picking: Picking | undefined): Promise<Entry[]> {
    return (this.reading ??= this.readSiblings(picking))
  }

  private settle(found: Examined<Entry>): TreeNode {
    const { name, inode, entry, home, edition } = this
    const own = attributesOf(entry, home.identity.attributes)
    const isArchive = found.type !== entry.type
    const identity = {
      name,
      inode,
      attributes: isArchive ? inherited(own, true) : own,
      madeFrom: home.identity.madeFrom,
      version: isArchive ? edition.version : this.version,
    }
    this.examined = found
    return (this.node = nodeFor(found, identity, home, edition, this.following))
  }

  private async readSiblings(picking: Picking | undefined): Promise<Entry[]> {
    const { name, examined: file, home } = this
    if (file.type !== 'file' || !this.mayHaveSiblings) return []
    const { place } = home.position
    const stem = file.numbered ? splitExtension(name)[0] : name
    const log = picking?.hold(place.about(name), name, stem) ?? place.about(name)
    try {
      const siblings = await (file.siblings?.(log) ?? heldSiblings(file, home, log))
      const picked = picking?.among(stem, siblings) ?? siblings
      const rendered = await renderSiblings(stem, picked, this.edition.store, place)
      this.hasSiblings = rendered.length > 0 || picked.length < siblings.length
      return rendered
    } catch (error) {
      log.fault(error)
      return []
    }
  }
}
