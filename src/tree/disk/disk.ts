import { isUtf8 } from 'node:buffer'
import type { Stats } from 'node:fs'
import { dirname } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import type { Attributes, Entry, FileEntry, FolderEntry, LinkEntry } from '../../formats/format.js'
import { type Decoder, decoderFor, utf8Or } from '../../io/code-pages.js'
import { diskError, DiskFiles } from '../../io/disk-file.js'
import { liesIn, type SlowDrive, slowDriveOf } from '../../io/drives.js'
import { codeOf } from '../../io/errors.js'
import { inGroups } from '../../io/numbers.js'
import { mapInTurn } from '../../io/tasks.js'
import { guarded, ownAttributes } from '../attributes.js'
import { destinationOf, namesOf, pathIn, statsOf, targetOf } from './calls.js'

const STATS_AT_ONCE = 64
/** How long a folder's listing waits for a drive that is mounted in it. */
const PATIENCE_MS = 300

type Wanted = (name: string) => boolean

export interface DiskOptions {
  encoding?: string
  /** The real path of a folder to leave out: the mount point, or where files are extracted to. */
  exclude?: string
  followLinks?: boolean
}

/** Real files and folders as entries. */
export class Disk {
  private readonly files = new DiskFiles()
  private readonly decodeName: Decoder
  /** With a character for each byte. */
  private readonly excluded: string | undefined
  private readonly followsLinks: boolean
  private readonly drivesSeen = new WeakMap<SlowDrive, Entry>()

  constructor({ encoding, exclude, followLinks = false }: DiskOptions) {
    this.decodeName = utf8Or(decoderFor(encoding, 'latin1'))
    this.excluded = exclude && Buffer.from(exclude).toString('latin1')
    this.followsLinks = followLinks
  }

  file(name: string, path: Buffer, stats: Stats): FileEntry {
    const origin = `${stats.ino}/${stats.size}/${stats.ctimeMs}`
    return {
      type: 'file',
      name,
      origin,
      attributes: ownAttributes(stats),
      bytes: this.files.source(path, stats),
    }
  }

  /** `way` has the folders that links have led here from. */
  folder(name: string, path: Buffer, stats: Attributes, way: readonly string[] = []): FolderEntry {
    const list: FolderEntry['list'] = wanted => this.list(path, wanted, way)
    return {
      type: 'folder',
      name,
      origin: path.toString('latin1'),
      attributes: ownAttributes(stats),
      scanChildren: true,
      list,
    }
  }

  async list(folder: Buffer, wanted?: Wanted, way: readonly string[] = []): Promise<Entry[]> {
    try {
      const names = (await namesOf(folder)).filter(name => wanted?.(this.decodeName(name)) ?? true)
      // Proper names come first, so that a repaired one never takes their place.
      names.sort((a, b) => Number(isUtf8(b)) - Number(isUtf8(a)) || a.compare(b))
      const entries = await mapInTurn(inGroups(names, STATS_AT_ONCE), batch =>
        Promise.all(batch.map(name => this.entryIn(folder, name, way))),
      )
      return entries.flat().filter(entry => entry !== undefined)
    } catch (error) {
      throw diskError(error)
    }
  }

  close(): void {
    this.files.close()
  }

  private async entryIn(
    folder: Buffer,
    rawName: Buffer,
    way: readonly string[],
  ): Promise<Entry | undefined> {
    const path = pathIn(folder, rawName)
    const name = this.decodeName(rawName)
    if (this.excluded === path.toString('latin1')) return undefined
    const drive = slowDriveOf(path)
    return drive && drive !== slowDriveOf(folder)
      ? this.mountedDrive(drive, name, path, way)
      : this.entryAt(name, path, way)
  }

  /** A stalled one must not hold up the folder that it is in. Until it has answered once, it is shown as ours alone. */
  private async mountedDrive(
    drive: SlowDrive,
    name: string,
    path: Buffer,
    way: readonly string[],
  ): Promise<Entry | undefined> {
    const isSilent = drive.silenceMs > PATIENCE_MS
    const asking = isSilent
      ? undefined
      : this.entryAt(name, path, way).then(entry => entry && this.drivesSeen.set(drive, entry))
    await (asking && Promise.race([asking, setTimeout(PATIENCE_MS, undefined, { ref: false })]))
    const ours = {
      mode: 0o500,
      uid: process.getuid?.() ?? 0,
      gid: process.getgid?.() ?? 0,
      mtimeMs: 0,
    }
    return this.drivesSeen.get(drive) ?? this.folder(name, path, ours, way)
  }

  private async entryAt(
    name: string,
    path: Buffer,
    way: readonly string[],
  ): Promise<Entry | undefined> {
    try {
      const stats = await statsOf(path)
      if (!stats.isSymbolicLink()) return this.entryOf(name, path, stats, way)
      return (
        (this.followsLinks && (await this.followed(name, path, way))) ||
        (await this.link(name, path, stats))
      )
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return undefined
      // Someone else's FUSE mount, for one. It must not spoil the folder that it is in.
      return { type: 'folder', name, list: () => Promise.reject(diskError(error)) }
    }
  }

  private entryOf(
    name: string,
    path: Buffer,
    stats: Stats,
    way: readonly string[],
  ): Entry | undefined {
    if (stats.isFile()) return this.file(name, path, stats)
    return stats.isDirectory() ? this.folder(name, path, stats, way) : undefined
  }

  private async link(name: string, path: Buffer, stats: Stats): Promise<LinkEntry> {
    const parts = (await targetOf(path)).split('/')
    const target = parts.map(part => this.decodeName(Buffer.from(part, 'latin1'))).join('/')
    return { type: 'link', name, origin: target, attributes: ownAttributes(stats), target }
  }

  /** It stays a link if it leads nowhere, into our own mount, or to a folder that it is reached through. */
  private async followed(
    name: string,
    link: Buffer,
    way: readonly string[],
  ): Promise<Entry | undefined> {
    const found = await destinationOf(link, this.excluded).catch(() => undefined)
    const here = [...way, dirname(link.toString('latin1'))]
    if (!found || here.some(folder => liesIn(folder, found.path.toString('latin1')))) {
      return undefined
    }
    const entry = this.entryOf(name, found.path, found.stats, here)
    return (
      entry && {
        ...entry,
        attributes: found.gates.reduce(
          (result, gate) => guarded(result, gate, 'enter'),
          entry.attributes!,
        ),
      }
    )
  }
}
