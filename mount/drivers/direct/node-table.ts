/**
 * What the kernel's node ids stand for. A directory, or an entry of a folder that may change, has a
 * record for as long as the kernel remembers it. Any other file needs none: its id is made of its
 * directory's and its own inode number, so a million names cost nothing.
 */
import { damaged, RetroError } from '../../../src/io/errors.js'
import type { DirectoryNode, TreeNode } from '../../../src/tree/nodes.js'
import type { Tree } from '../../../src/tree/tree.js'
import { andThen, type Answer } from '../answers.js'
import { ROOT_ID } from './protocol.js'

const INODES = 2 ** 32
/** What leaves an id exact as a JavaScript number. */
const MAX_EPOCHS = 2 ** 21

export class Known {
  lookups = 0
  /** Stands for the present version of a directory in its files' ids. */
  epoch = 0
  children: Map<string, Known> | undefined

  constructor(
    readonly id: number,
    readonly parent: Known | undefined,
    readonly name: string,
    readonly type: TreeNode['type'],
    public version: number,
  ) {}
}

function gone(): RetroError {
  return damaged('its source has changed')
}

export class NodeTable {
  private readonly byId = new Map<number, Known>([
    [ROOT_ID, new Known(ROOT_ID, undefined, '', 'directory', 0)],
  ])
  private readonly byEpoch = new Map<number, Known>()
  private lastId = ROOT_ID
  private lastEpoch = 0

  constructor(private readonly tree: Tree) {}

  get size(): number {
    return this.byId.size
  }

  known(id: number): Known {
    const known = this.byId.get(id)
    if (!known) throw gone()
    return known
  }

  /** A directory is whatever now lies at its path. A file is one version, and is gone with it. */
  nodeOf(id: number): Answer<TreeNode> {
    const answer = this.resolve(id)
    // To whoever has it open, a file in a folder that has gone has changed too.
    return answer instanceof Promise && this.byId.get(id)?.type !== 'directory'
      ? answer.catch(() => Promise.reject(gone()))
      : answer
  }

  private resolve(id: number): Answer<TreeNode> {
    if (id < INODES) return this.find(this.known(id))
    const known = this.byEpoch.get(Math.floor(id / INODES))
    if (!known) throw gone()
    const { version } = known
    return andThen(this.find(known), directory =>
      andThen(
        directory.type === 'directory' && directory.identity.version === version
          ? directory.withInode(id % INODES)
          : undefined,
        node => {
          if (!node) throw gone()
          return node
        },
      ),
    )
  }

  /** Counts one lookup, which `forget` takes back. */
  idOf(parent: Known, directory: DirectoryNode, node: TreeNode): number {
    const { name, inode, version } = node.identity
    if (node.type !== 'directory' && !directory.mayChange) {
      return this.epochOf(parent, directory.identity.version) * INODES + inode
    }
    let known = parent.children?.get(name)
    if (known?.type !== node.type || (node.type !== 'directory' && known.version !== version)) {
      do this.lastId = (this.lastId + 1) % INODES
      while (this.lastId === 0 || this.byId.has(this.lastId))
      known = new Known(this.lastId, parent, name, node.type, version)
      this.byId.set(known.id, known)
      ;(parent.children ??= new Map()).set(name, known)
    }
    known.lookups++
    return known.id
  }

  forget(id: number, lookups: number): void {
    const known = this.byId.get(id)
    if (!known?.parent || (known.lookups -= lookups) > 0) return
    this.byId.delete(id)
    this.byEpoch.delete(known.epoch)
    if (known.parent.children?.get(known.name) === known) known.parent.children.delete(known.name)
  }

  private epochOf(known: Known, version: number): number {
    if (known.epoch > 0 && known.version === version) return known.epoch
    this.byEpoch.delete(known.epoch)
    do this.lastEpoch = (this.lastEpoch % (MAX_EPOCHS - 1)) + 1
    while (this.byEpoch.has(this.lastEpoch))
    this.byEpoch.set(this.lastEpoch, known)
    known.version = version
    return (known.epoch = this.lastEpoch)
  }

  private find(known: Known): Answer<TreeNode> {
    const { parent, name, type, version } = known
    if (!parent) return this.tree.currentRoot()
    return andThen(this.find(parent), directory =>
      andThen(childOf(directory, name), node => {
        if (node?.type !== type) {
          throw type === 'directory' ? new RetroError('ENOENT', `${name} is gone`) : gone()
        }
        if (type !== 'directory' && node.identity.version !== version) throw gone()
        return node
      }),
    )
  }
}

export function childOf(directory: TreeNode, name: string): Answer<TreeNode | undefined> {
  if (directory.type !== 'directory') throw new RetroError('ENOTDIR', `${name}: not in a directory`)
  return directory.known(name) ?? directory.lookup(name)
}
