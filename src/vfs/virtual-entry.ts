import type { FolderEntry } from '../formats/format.js'
import { attributesOf } from '../host/permissions.js'
import { childPath } from '../io/paths.js'
import type { Generation } from '../watch/generation.js'
import { FileNode, type Identity, type TreeNode } from './nodes.js'
import type { RenderedFile } from './render.js'
import { directoryIn, type Parent } from './services.js'

/** An entry that the source does not have: a decoded sibling, or one of a game's folders. */
export class VirtualEntry {
  /** Set once the directory has given the entry a name. */
  node: TreeNode | undefined

  constructor(
    readonly entry: RenderedFile | FolderEntry,
    private readonly inode: number,
    private readonly generation: Generation,
    /** For a sibling, the raw file's identity. */
    private readonly raw?: Identity,
  ) {}

  /** The name is `entry.name`, unless something else has that. */
  nodeNamed(name: string, parent: Parent): TreeNode {
    if (this.node?.identity.name === name) return this.node
    const { entry, inode, generation, raw } = this
    const identity = {
      name,
      inode,
      attributes: attributesOf(entry, (raw ?? parent.identity).attributes),
      madeFrom: raw && childPath(parent.position.path, raw.name),
      version: generation.version,
    }
    this.node =
      entry.type === 'file'
        ? new FileNode(identity, entry, parent.position.log)
        : directoryIn(parent, identity, entry, generation)
    return this.node
  }
}
