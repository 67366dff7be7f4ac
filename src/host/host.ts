/**
 * Real files and folders, as the entries that the rest of the tree works with. A `HostFolder` lists
 * names and looks at each only when it is asked for, and a `HostFile` reads one version of a file.
 * An entry stays the same object for as long as it is unchanged on disk, which is how the layers
 * above notice change.
 */
import type { Stats } from 'node:fs'
import { type Decoder, decoderFor, utf8Or } from '../io/code-pages.js'
import type { Watcher } from '../watch/watcher.js'
import { Descriptors } from './descriptors.js'
import { HostFile } from './host-file.js'
import { bytesOfPath, type HostPath, toHostPath } from './host-path.js'

export interface HostOptions {
  encoding?: string
  /** The real path of a folder to leave out: the mount point, or where files are extracted to. */
  exclude?: string
  followLinks?: boolean
  /** Whether a folder's listing goes on without an entry whose own drive has stalled. */
  skipStalledDrives?: boolean
}

/** What the files and folders of one tree share. */
export class Host {
  readonly descriptors = new Descriptors()
  readonly excluded: HostPath | undefined
  private readonly decode: Decoder

  constructor(
    readonly options: HostOptions,
    readonly watcher: Watcher,
  ) {
    this.excluded = options.exclude && toHostPath(options.exclude)
    this.decode = utf8Or(decoderFor(options.encoding, 'latin1'))
  }

  decodeName(name: HostPath): string {
    return /[\x80-\xff]/.test(name) ? this.decode(bytesOfPath(name)) : name
  }

  file(path: HostPath, stats: Stats): HostFile {
    return new HostFile(this.descriptors, path, stats, this.watcher.mode === 'everything')
  }
}
