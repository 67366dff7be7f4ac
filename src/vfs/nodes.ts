/** The nodes of the tree: what drivers, commands and the gallery see. */
import type { Detection } from '../detect/recognise.js'
import type { ScopedLog } from '../diagnostics/log.js'
import type { Attributes } from '../formats/format.js'
import type { RetroError } from '../io/errors.js'
import { childPath } from '../io/paths.js'
import { type ByteSource, fromBytes } from '../io/source.js'
import type { MaybePromise } from '../io/tasks.js'
import { encodeCompressedPng } from '../media/png.js'
import type { Media } from '../media/values.js'
import type { RenderedFile } from './render.js'

export interface Identity {
  name: string
  inode: number
  attributes: Attributes
  /** For a decoded sibling, the path of its raw file. */
  madeFrom?: string
  /** It differs for a node that was made anew from a changed source. */
  version: number
}

/** Everything that a directory shows. */
export interface Listing {
  /** Sorted by name. */
  nodes: readonly TreeNode[]
  /** Set if trouble with the machine left something out. Such a listing is never kept. */
  failure?: RetroError
  /** The names that exist, but of which that trouble kept us from telling what they are. */
  unknown: readonly Pick<Identity, 'name' | 'inode'>[]
}

export interface DirectoryNode {
  readonly type: 'directory'
  readonly identity: Identity
  readonly log: ScopedLog
  /** It is a real folder, whose entries may change one by one. Any other directory changes only as a whole. */
  readonly isOnDisk: boolean
  /** It may hold anything, unlike the folders that a game's format makes. */
  readonly scansChildren: boolean
  /** Its files are served only once a checksum, of its own or of an archive around it, has been tested. */
  readonly hasChecksums: boolean
  /** Set if the directory is an archive. */
  readonly detection?: Detection
  /** The games of several files that lie directly in it. */
  games(): Promise<readonly Detection[]>
  /** Logs what those games, or the archive itself, lack. A listing does so too. */
  audit(): Promise<void>
  lookup(name: string): MaybePromise<TreeNode | undefined>
  /** Gives the same object for as long as nothing changes. */
  list(): Promise<Listing>
  /** Finds one of its nodes again by number. */
  withInode(inode: number): MaybePromise<TreeNode | undefined>
  /** The sizes of the source's own entries by name, which takes no look into any of them. */
  rawSizes(wanted?: (name: string) => boolean): Promise<Map<string, number>>
}

export interface LinkNode {
  readonly type: 'link'
  readonly identity: Identity
  readonly target: string
}

export type TreeNode = DirectoryNode | FileNode | LinkNode

export class FileNode implements ByteSource {
  readonly type = 'file'
  /** Why a listing could not open the file as an archive, or left out some of its siblings. */
  fault?: string

  constructor(
    readonly identity: Identity,
    private readonly entry: RenderedFile,
    private readonly folderLog: ScopedLog,
    /** What the file was recognised as, if it has siblings because of that. */
    readonly detection?: Detection,
    /** The bytes of the file that a reader who walks the folder comes to next. */
    public next?: ByteSource,
  ) {}

  get bytes(): ByteSource {
    return this.entry.bytes
  }

  /** For a sibling, the value that it shows. */
  get media(): Media | undefined {
    return this.entry.media
  }

  get size(): number {
    return this.bytes.size
  }

  /** As `bytes.readInto`, but an error is logged, and names the file. */
  readInto(target: Buffer, offset: number): MaybePromise<void> {
    try {
      return this.bytes.readInto(target, offset)?.catch(error => this.fail(error))
    } catch (error) {
      this.fail(error)
    }
  }

  /** The content when no size was promised: PNGs compressed, and streams at their true length. */
  async forExtraction(): Promise<ByteSource> {
    const { media, entry } = this
    const whole =
      media?.kind === 'image'
        ? encodeCompressedPng(media)
        : (entry.forExtraction?.() ?? this.bytes.whole?.())
    return whole ? whole.then(fromBytes, error => this.fail(error)) : this
  }

  private fail(error: unknown): never {
    throw this.folderLog.about(this.identity.name).logged(error)
  }
}

export function inNameOrder(a: TreeNode, b: TreeNode): number {
  return a.identity.name < b.identity.name ? -1 : 1
}

export function sizeOf(node: TreeNode): number {
  if (node.type === 'file') return node.size
  return node.type === 'link' ? Buffer.byteLength(node.target) : 0
}

/** The first of a listing's nodes that `matches`. If the listing is incomplete, finding none is its failure. */
export function findIn(
  listing: Listing,
  matches: (identity: Identity) => boolean,
): TreeNode | undefined {
  const node = listing.nodes.find(each => matches(each.identity))
  if (!node && listing.failure) throw listing.failure
  return node
}

/** The nodes that can be listed, for a walk that goes on past errors. The directory has logged those. */
export function nodesOf(directory: DirectoryNode): Promise<readonly TreeNode[]> {
  return directory.list().then(
    listing => listing.nodes,
    () => [],
  )
}

/** Everything below a directory, parents first. */
export async function* walk(
  directory: DirectoryNode,
  parent = '',
  unentered?: ReadonlySet<string>,
): AsyncGenerator<{ path: string; node: TreeNode }> {
  for (const node of await nodesOf(directory)) {
    const path = childPath(parent, node.identity.name)
    yield { path, node }
    if (node.type === 'directory' && !unentered?.has(path)) yield* walk(node, path, unentered)
  }
}
