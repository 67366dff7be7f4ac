import { isUtf8 } from 'node:buffer'
import type { Stats } from 'node:fs'
import type { Attributes, Entry, FolderEntry } from '../formats/format.js'
import { asRetroError, codeOf, type RetroError } from '../io/errors.js'
import { inGroups } from '../io/numbers.js'
import { unreadable } from '../io/source.js'
import { mapInTurn, type MaybePromise } from '../io/tasks.js'
import { areSame } from '../watch/generation.js'
import { type Destination, isMissing, namesOf, resolveLink, statsOf, targetOf } from './calls.js'
import { failOnStall, type SlowDrive, slowDriveOf } from './drives.js'
import { HostFile } from './host-file.js'
import { bytesOfPath, type HostPath, liesIn, pathIn } from './host-path.js'
import type { Host } from './host.js'
import { attributesOnDisk, guarded, hasSamePermissions } from './permissions.js'

const STATS_AT_ONCE = 64
/** A folder that changes twice within its file system's tick keeps its date. FAT's tick is the longest. */
const TICK_MS = 2000

/** A name in a real folder. */
export interface HostName {
  readonly name: string
  readonly raw: HostPath
  /** What was last found under it. There is none for a device, a socket or a pipe. */
  entry: Entry | undefined
  /** The round in which that was found. */
  round: number
}

/** What a name leads to. */
interface Found extends Destination {
  /** Set for a link that is shown as a link. */
  target?: string
  isFollowed?: boolean
}

export interface HostFolderEntry extends FolderEntry {
  folder: HostFolder
}

export function hostFolderOf(entry: Entry | undefined): HostFolder | undefined {
  return (entry as Partial<HostFolderEntry> | undefined)?.folder
}

/** For an entry that could not be looked at. */
function ownerOnly(): Attributes {
  return { mode: 0o500, uid: process.getuid?.() ?? 0, gid: process.getgid?.() ?? 0, mtimeMs: 0 }
}

/** A real folder. Where it is watched, each call gives the state of the present round. */
export class HostFolder {
  /** The same array for as long as no name comes or goes. */
  readonly names: () => MaybePromise<readonly HostName[]>
  private last: { names: readonly HostName[]; stats: Stats; isDateSafe: boolean } | undefined

  constructor(
    private readonly host: Host,
    readonly path: HostPath,
    /** The folders from which links have led here. */
    private readonly linkedFrom: readonly HostPath[] = [],
  ) {
    this.names = host.watcher.oncePerRound(() => this.readNames())
  }

  /** One that cannot be looked at is given as a file with a `failure`, and is tried again next time. */
  async entries(names: readonly HostName[]): Promise<Entry[]> {
    const mayGiveUp = this.host.options.skipStalledDrives
    const groups = await mapInTurn(inGroups(names, STATS_AT_ONCE), group =>
      Promise.all(group.map(name => this.entry(name, mayGiveUp))),
    )
    return groups.flat().filter(entry => entry !== undefined)
  }

  async entry(name: HostName, mayGiveUp = false): Promise<Entry | undefined> {
    const { watcher, options } = this.host
    if (name.round === watcher.round) return name.entry
    const path = pathIn(this.path, name.raw)
    // Waiting for a mount point would hold up this whole folder, since libfuse looks up one name at a time.
    const stat = (each: HostPath): Promise<Stats> =>
      this.statsOf(each, mayGiveUp || (each === path && options.skipStalledDrives))
    try {
      const found = await this.find(path, stat)
      name.entry = this.entryFor(name.name, found, name.entry)
      name.round = watcher.round
    } catch (error) {
      name.entry = this.afterFailure(name, path, asRetroError(error))
    }
    return name.entry
  }

  /** The drive of a file that a link leads to, if listing this folder should not wait for it. */
  otherDriveOf(entry: Entry): SlowDrive | undefined {
    const { followLinks, skipStalledDrives } = this.host.options
    const file = followLinks && skipStalledDrives && entry.type === 'file' && entry.bytes
    return file instanceof HostFile ? this.otherDriveAt(file.path) : undefined
  }

  asEntry(name: string, attributes: Attributes): HostFolderEntry {
    const list = async (): Promise<Entry[]> => this.entries(await this.names())
    return { type: 'folder', name, attributes, scanChildren: true, folder: this, list }
  }

  /** The entry for what was found, which is `old` itself if that has not changed. */
  private entryFor(
    name: string,
    found: Found | undefined,
    old: Entry | undefined,
  ): Entry | undefined {
    const isKept = old && !old.failure && this.host.watcher.mode !== 'everything'
    if (!found) return isKept ? old : undefined
    const attributes = found.passed.reduce(
      (result, folder) => guarded(result, folder, 'enter'),
      attributesOnDisk(found.stats),
    )
    if (!old || !(isKept || isSameObject(old, found))) return this.newEntry(name, found, attributes)
    if (!hasSamePermissions(old.attributes!, attributes)) return { ...old, attributes }
    // A folder's date changes with whatever lies in it, which makes it no other folder.
    if (old.type === 'folder') old.attributes = attributes
    return old
  }

  private newEntry(name: string, found: Found, attributes: Attributes): Entry | undefined {
    const { path, stats, target } = found
    if (target !== undefined) return { type: 'link', name, attributes, target }
    if (stats.isFile()) {
      return { type: 'file', name, attributes, bytes: this.host.file(path, stats) }
    }
    if (!stats.isDirectory()) return undefined
    const linkedFrom = found.isFollowed ? [...this.linkedFrom, this.path] : this.linkedFrom
    return new HostFolder(this.host, path, linkedFrom).asEntry(name, attributes)
  }

  private afterFailure({ name, entry: old }: HostName, path: HostPath, failure: RetroError): Entry {
    if (old && !old.failure) return old
    if (slowDriveOf(path)?.path === path) {
      // A mount point is a folder, whether or not its drive answers.
      return new HostFolder(this.host, path, this.linkedFrom).asEntry(name, ownerOnly())
    }
    if (old?.failure?.message === failure.message) return old
    return { type: 'file', name, attributes: ownerOnly(), bytes: unreadable(0, failure), failure }
  }

  private async find(
    path: HostPath,
    stat: (path: HostPath) => Promise<Stats>,
  ): Promise<Found | undefined> {
    const stats = await stat(path).catch(async (error: unknown) => {
      if (!isMissing(error) || !(await this.isStillThere())) throw error
    })
    if (!stats?.isSymbolicLink()) return stats ? { path, stats, passed: [] } : undefined
    const followed = this.host.options.followLinks && (await this.follow(path, stat))
    if (followed) return { ...followed, isFollowed: true }
    const names = (await targetOf(path)).split('/')
    return {
      path,
      stats,
      passed: [],
      target: names.map(name => this.host.decodeName(name)).join('/'),
    }
  }

  /** A link stays a link if it leads nowhere, into our own mount, or to a folder that it is reached through. */
  private async follow(
    link: HostPath,
    stat: (path: HostPath) => Promise<Stats>,
  ): Promise<Destination | undefined> {
    const found = await resolveLink(link, this.host.excluded, stat).catch((error: unknown) => {
      if (isMissing(error) || ['EACCES', 'ENAMETOOLONG'].includes(codeOf(error) ?? '')) {
        return undefined
      }
      throw error
    })
    if (!found?.stats.isFile() && !found?.stats.isDirectory()) return undefined
    return [...this.linkedFrom, this.path].some(folder => liesIn(folder, found.path))
      ? undefined
      : found
  }

  /** A name is missing too while its folder is moved away or unmounted, and that must not be remembered. */
  private async isStillThere(): Promise<boolean> {
    if (this.host.watcher.mode === 'everything') return true
    const { dev, ino } = await statsOf(this.path)
    return dev === this.last?.stats.dev && ino === this.last.stats.ino
  }

  private statsOf(path: HostPath, mayGiveUp = false): Promise<Stats> {
    const drive = mayGiveUp && this.otherDriveAt(path)
    return drive ? failOnStall(() => statsOf(path), drive) : statsOf(path)
  }

  private otherDriveAt(path: HostPath): SlowDrive | undefined {
    const drive = slowDriveOf(path)
    return drive && drive !== slowDriveOf(this.path) ? drive : undefined
  }

  private async readNames(): Promise<readonly HostName[]> {
    const { last, host, path } = this
    if (last && host.watcher.mode !== 'everything') return last.names
    const stats = await statsOf(path)
    if (last?.isDateSafe && stats.ino === last.stats.ino && stats.ctimeMs === last.stats.ctimeMs) {
      return last.names
    }
    // Network drives do not always give a changed folder a new date.
    const isDateSafe = Date.now() - stats.ctimeMs > TICK_MS && !slowDriveOf(path)
    const known = new Map(last?.names.map(name => [name.raw, name]))
    const names = inOrder(await namesOf(path))
      .filter(raw => pathIn(path, raw) !== host.excluded)
      .map(
        raw => known.get(raw) ?? { name: host.decodeName(raw), raw, entry: undefined, round: -1 },
      )
    this.last = {
      names: last && areSame(last.names, names) ? last.names : names,
      stats,
      isDateSafe,
    }
    return this.last.names
  }
}

/** Names in UTF-8 come first, so that one that had to be decoded otherwise never takes their place. */
function inOrder(names: HostPath[]): HostPath[] {
  const isProper = (name: HostPath): boolean => isUtf8(bytesOfPath(name))
  names.sort()
  return [...names.filter(isProper), ...names.filter(name => !isProper(name))]
}

function isSameObject(old: Entry, { path, stats, target }: Found): boolean {
  if (old.type === 'link') return old.target === target
  if (old.type === 'folder') return stats.isDirectory() && hostFolderOf(old)?.path === path
  return old.bytes instanceof HostFile && old.bytes.path === path && old.bytes.isUntouched(stats)
}
