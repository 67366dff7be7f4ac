import { isUtf8 } from 'node:buffer'
import type { Stats } from 'node:fs'
import { lstat, readdir, readlink } from 'node:fs/promises'
import { sep } from 'node:path'
import type { Entry, FileEntry, FolderEntry } from '../formats/format.js'
import { type Decoder, decoderFor, utf8Or } from '../io/code-pages.js'
import { diskError, DiskFiles } from '../io/disk-file.js'
import { codeOf } from '../io/errors.js'
import { inGroups } from '../io/numbers.js'
import { mapInTurn } from '../io/tasks.js'
import { ownAttributes } from './attributes.js'

const SEPARATOR = Buffer.from(sep)
const STATS_AT_ONCE = 64

/** Real files and folders as entries. Paths stay bytes, since names need not be UTF-8. */
export class Disk {
  private readonly files = new DiskFiles()
  private readonly decodeName: Decoder
  private readonly excluded: Buffer | undefined

  constructor(encoding: string | undefined, excluded: string | undefined) {
    this.decodeName = utf8Or(decoderFor(encoding, 'latin1'))
    this.excluded = excluded === undefined ? undefined : Buffer.from(excluded)
  }

  file(name: string, path: Buffer, stats: Stats): FileEntry {
    return {
      type: 'file',
      name,
      attributes: ownAttributes(stats),
      bytes: this.files.source(path, stats),
    }
  }

  folder(name: string, path: Buffer, stats: Stats): FolderEntry {
    const list: FolderEntry['list'] = wanted => this.list(path, wanted)
    return { type: 'folder', name, attributes: ownAttributes(stats), ordinary: true, list }
  }

  close(): void {
    this.files.close()
  }

  list(folder: Buffer, wanted?: (name: string) => boolean): Promise<Entry[]> {
    return this.entriesIn(folder, wanted).catch((error: unknown) =>
      Promise.reject(diskError(error)),
    )
  }

  private async entriesIn(folder: Buffer, wanted?: (name: string) => boolean): Promise<Entry[]> {
    const all = await readdir(folder, { encoding: 'buffer' })
    const names = wanted ? all.filter(name => wanted(this.decodeName(name))) : all
    // Proper names come first, so that a repaired one never takes their place.
    names.sort((a, b) => Number(isUtf8(b)) - Number(isUtf8(a)) || a.compare(b))
    const entries = await mapInTurn(inGroups(names, STATS_AT_ONCE), batch =>
      Promise.all(batch.map(name => this.entry(folder, name))),
    )
    return entries.flat().filter(entry => entry !== undefined)
  }

  private async entry(folder: Buffer, rawName: Buffer): Promise<Entry | undefined> {
    const path = Buffer.concat(
      folder.at(-1) === SEPARATOR[0] ? [folder, rawName] : [folder, SEPARATOR, rawName],
    )
    if (this.excluded?.equals(path)) return undefined
    const name = this.decodeName(rawName)
    let stats: Stats
    try {
      stats = await lstat(path)
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return undefined
      // Someone else's FUSE mount, for one. It must not spoil the folder that it is in.
      return { type: 'folder', name, list: () => Promise.reject(diskError(error)) }
    }
    if (stats.isFile()) return this.file(name, path, stats)
    if (stats.isDirectory()) return this.folder(name, path, stats)
    if (!stats.isSymbolicLink()) return undefined
    const parts = (await readlink(path, 'latin1')).split('/')
    const target = parts.map(part => this.decodeName(Buffer.from(part, 'latin1'))).join('/')
    return { type: 'link', name, attributes: ownAttributes(stats), target }
  }
}
