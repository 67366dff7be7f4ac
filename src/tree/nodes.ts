import type { Attributes } from '../formats/format.js'
import { located, type RetroError } from '../io/errors.js'
import { type ByteSource, fromBytes } from '../io/source.js'
import { type Place, whereIs } from './place.js'
import type { RenderedFile } from './render.js'

export interface Identity {
  name: string
  inode: number
  attributes: Attributes
  /** For a decoded sibling, the path of its raw file. */
  madeFrom?: string
}

export interface DirectoryNode {
  readonly type: 'directory'
  readonly identity: Identity
  lookup(name: string): Promise<TreeNode | undefined>
  list(): Promise<readonly TreeNode[]>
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
    private readonly entry: RenderedFile,
    private readonly parent: Place,
  ) {}

  get size(): number {
    return this.entry.bytes.size
  }

  async readInto(target: Buffer, offset: number): Promise<void> {
    try {
      await this.entry.bytes.readInto(target, offset)
    } catch (error) {
      throw failureAt(this.parent.about(this.identity.name), error)
    }
  }

  /** The content when no size was promised: PNGs compressed, and streams at their true length. */
  async forExtraction(): Promise<ByteSource> {
    try {
      const bytes = await (this.entry.forExtraction?.() ?? this.entry.bytes.whole?.())
      return bytes ? fromBytes(bytes) : this
    } catch (error) {
      throw failureAt(this.parent.about(this.identity.name), error)
    }
  }
}

export function sizeOf(node: TreeNode): number {
  if (node.type === 'file') return node.size
  return node.type === 'link' ? Buffer.byteLength(node.target) : 0
}
