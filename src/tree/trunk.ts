/** The top of a tree. Where the source is followed, it is opened anew when it has changed. */
import { resolve } from 'node:path'
import { folderOf } from '../formats/common/folder.js'
import type { FolderEntry } from '../formats/format.js'
import { located } from '../io/errors.js'
import type { Cache } from './cache.js'
import type { Directory } from './directory.js'
import type { Disk } from './disk/disk.js'
import { Edition } from './following/edition.js'
import { directoryAt } from './following/followed-directory.js'
import { type Following, RECHECK_MS, stampOf } from './following/stamps.js'
import { ROOT_INODE } from './inodes.js'
import type { DirectoryNode } from './nodes.js'
import { pick } from './picked.js'
import { type Finding, Place } from './place.js'
import type { Choice } from './recognise.js'
import { findSource, folderRoot, type Root, rootOf, type Source } from './root.js'
import type { Services } from './services.js'

export interface Opening {
  /** A path that exists, or a folder that exists only in memory. */
  source: string | FolderEntry
  /** The names by which the user's path goes on from there. */
  inner: readonly string[]
  given: string
  report: (finding: Finding) => void
  choice: Choice
  disk: Disk
  cache: Cache
  following: Following | undefined
  services: Services
}

function topOf(root: Root, services: Services): Directory {
  const { name, attributes, position } = root
  return directoryAt(
    { name, inode: ROOT_INODE, attributes, version: position.edition.version },
    root,
    position,
    services,
  )
}

export class Trunk {
  private checkedAt = performance.now()
  private refreshing: Promise<DirectoryNode> | undefined
  /** A daemon leaves its working directory. */
  private readonly path: string | undefined
  private top: Directory
  root: DirectoryNode

  private constructor(
    private readonly opening: Opening,
    public found: Root,
    private stamp: string | undefined,
  ) {
    this.path = typeof opening.source === 'string' ? resolve(opening.source) : undefined
    this.root = this.top = topOf(found, opening.services)
  }

  static async open(opening: Opening): Promise<{ trunk: Trunk; prefix: string }> {
    const { source, report, disk, cache, following, choice, services } = opening
    const edition = new Edition(cache, following)
    let trunk: Trunk
    if (typeof source !== 'string') {
      trunk = new Trunk(
        opening,
        folderRoot(source, new Place(report, source.name), edition),
        undefined,
      )
    } else {
      try {
        const found = await findSource(source, disk)
        const root = await rootOf(found, new Place(report, source), choice, services, edition)
        trunk = new Trunk(opening, root, following && stampOf(found.entry, following))
      } catch (error) {
        throw located(source, error)
      }
    }
    const { directory, prefix } = await pick(trunk.top, opening.inner, opening.given)
    trunk.root = directory
    return { trunk, prefix }
  }

  /** No promise is made if none is needed. */
  current(): DirectoryNode | Promise<DirectoryNode> {
    const { following } = this.opening
    if (!following || !this.path || performance.now() - this.checkedAt < RECHECK_MS) {
      return this.root
    }
    return (this.refreshing ??= this.refresh(this.path, following).finally(
      () => (this.refreshing = undefined),
    ))
  }

  private async refresh(path: string, following: Following): Promise<DirectoryNode> {
    const { disk, inner, given, services } = this.opening
    const since = performance.now()
    const source = await findSource(path, disk).catch(() => undefined)
    const stamp = source
      ? stampOf(source.entry, following)
      : following === 'permissions'
        ? this.stamp
        : undefined
    const folder = [source?.entry, source?.folder].find(
      entry => entry?.type === 'folder' && entry.origin === this.found.origin,
    )
    if (folder) this.top.identity.attributes = folder.attributes!
    else if (stamp !== this.stamp || (await this.found.position.edition.isOutdated(since))) {
      services.residents.retire([this.found.position.edition])
      this.found = await this.reopen(source)
      this.top = topOf(this.found, services)
    }
    this.stamp = stamp
    this.root = await pick(this.top, inner, given).then(
      ({ directory }) => directory,
      () => topOf(this.nothing(this.found.position.edition), services),
    )
    this.checkedAt = performance.now()
    return this.root
  }

  /** A source that is gone or half written shows nothing, until it changes again. */
  private async reopen(source: Source | undefined): Promise<Root> {
    const { report, cache, following, choice, services } = this.opening
    const edition = new Edition(cache, following)
    const place = new Place(report, this.opening.source as string)
    const root =
      source &&
      (await rootOf(source, place, choice, services, edition).catch((error: unknown) =>
        place.fault(error),
      ))
    return root ?? this.nothing(edition)
  }

  private nothing(edition: Edition): Root {
    const { attributes, position } = this.found
    return folderRoot({ ...folderOf('', []), attributes }, position.place, edition)
  }
}
