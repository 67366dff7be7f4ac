/** What a directory is built from, and what it passes on to its entries. */
import type { Cache } from '../cache/cache.js'
import type { FolderScan } from '../detect/folder-scan.js'
import type { FolderView } from '../detect/folder-view.js'
import type { DetectionOptions } from '../detect/neighbourhood.js'
import type { Detection } from '../detect/recognise.js'
import type { ScopedLog } from '../diagnostics/log.js'
import type { Archive } from '../formats/format.js'
import type { HostFolder } from '../host/host-folder.js'
import { childPath } from '../io/paths.js'
import type { Generation } from '../watch/generation.js'
import type { DirectoryFilter, PathFilter } from './filter.js'
import type { Inodes } from './inodes.js'
import type { DirectoryNode, Identity } from './nodes.js'
import type { Show } from './options.js'

/** What all the directories of one tree share. */
export interface Services extends DetectionOptions {
  inodes: Inodes
  cache: Cache
  show: Show
  filter?: PathFilter
  /** Makes the kind of directory that suits the source. */
  createDirectory(identity: Identity, source: DirectorySource, position: Position): DirectoryNode
}

/** What a directory shows: a folder, or an archive. */
export interface DirectorySource extends Pick<
  Archive,
  'scanChildren' | 'list' | 'audit' | 'hasChecksums'
> {
  /** Set for an archive. */
  detection?: Detection
  /** Set for a folder on disk. */
  folder?: HostFolder
}

/** Where a directory lies. */
export interface Position {
  /** From the root, which is ''. */
  path: string
  log: ScopedLog
  /** How many archives lie around its entries. */
  nesting: number
  /** The folder that it lies in, if other disks may be looked for there. */
  above: FolderView | undefined
  /** An archive around it tests the checksums of what it holds. */
  isBehindChecksums?: boolean
  /** The generation that it is a part of. */
  generation: Generation
}

/** What an entry needs of its directory. */
export interface Parent {
  identity: Identity
  position: Position
  services: Services
  hasChecksums: boolean
  /** Set if the directory may hold anything. */
  scan: FolderScan | undefined
  /** Set under `--only`. */
  filter: DirectoryFilter | undefined
}

/** The node for a child of `parent` that is a folder or an archive. */
export function directoryIn(
  { position, services, scan, hasChecksums }: Parent,
  identity: Identity,
  source: DirectorySource,
  generation: Generation,
): DirectoryNode {
  const log = position.log.about(identity.name)
  return services.createDirectory(identity, source, {
    path: childPath(position.path, identity.name),
    log: source.detection ? log.asArchive() : log,
    nesting: position.nesting + (source.detection ? 1 : 0),
    above: scan?.folder,
    isBehindChecksums: hasChecksums,
    generation,
  })
}
