import type { Attributes, Format } from '../formats/format.js'
import { located, type RetroError } from '../io/errors.js'
import { type ByteSource, fromBytes } from '../io/source.js'
import { encodeCompressedPng } from '../media/png.js'
import type { Media } from '../media/values.js'
import { type Place, whereIs } from './place.js'
import type { RenderedFile } from './render.js'

export interface Identity {
  name: string
  inode: number
  attributes: Attributes
  /** For a decoded sibling, the path of its raw file. */
  madeFrom?: string
  /** Another for whatever is made anew from a changed source. */
  version: number
}

/** What a file or a group of files was recognised as. */
export interface Subject {
  format: Format
  summary: string
}

export interface DirectoryNode {
  readonly type: 'directory'
  readonly identity: Identity
  readonly place: Place
  /** It is a real folder that is followed. Any other directory changes only as a whole, and then has another version. */
  readonly mayChange: boolean
  /** It may hold anything, unlike the folders that a game's format makes. */
  readonly isOrdinary: boolean
  /** Set if it is an archive. */
  readonly subject?: Subject
  /** The games of several files that lie directly in it. */
  subjects(): Promise<Subject[]>
  /** Logs what those games, or the archive itself, lack. A listing does so too. */
  audit(): Promise<void>
  /** The node, if finding it takes no reading. `undefined` does not mean that there is none. */
  known(name: string): TreeNode | undefined
  lookup(name: string): Promise<TreeNode | undefined>
  /** The same array for as long as nothing changes. */
  list(): Promise<readonly TreeNode[]>
  /** One of its entries that has been seen before. No promise is made if none is needed. */
  withInode(inode: number): TreeNode | undefined | Promise<TreeNode | undefined>
  /** The names of its own entries as the source has them, which takes no search for games. */
  realNames(wanted: (name: string) => boolean): Promise<string[]>
  /** The names and sizes of its own entries, which takes no look into any of them. */
  realSizes(): Promise<Map<string, number>>
}

export interface LinkNode {
  readonly type: 'link'
  readonly identity: Identity
  readonly target: string
}

export type TreeNode = DirectoryNode | FileNode | LinkNode

/** Logs a failure, and words it for whoever asked. */
export function failureAt(place: Place, error: unknown): RetroError {
  place.fault(error)
  return located(whereIs(place), error)
}

export class FileNode implements ByteSource {
  readonly type = 'file'

  constructor(
    readonly identity: Identity,
    private readonly entry: RenderedFile & { subject?: Subject },
    private readonly parent: Place,
    /** The bytes that a walk through the folder comes to next. */
    public following?: ByteSource,
  ) {}

  get bytes(): ByteSource {
    return this.entry.bytes
  }

  get subject(): Subject | undefined {
    return this.entry.subject
  }

  get media(): Media | undefined {
    return this.entry.media
  }

  get size(): number {
    return this.bytes.size
  }

  readInto(target: Buffer, offset: number): void | Promise<void> {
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
    throw failureAt(this.parent.about(this.identity.name), error)
  }
}

/** The order of a listing. */
export function inNameOrder(a: TreeNode, b: TreeNode): number {
  return a.identity.name < b.identity.name ? -1 : 1
}

export function sizeOf(node: TreeNode): number {
  if (node.type === 'file') return node.size
  return node.type === 'link' ? Buffer.byteLength(node.target) : 0
}
