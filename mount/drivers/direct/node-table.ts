/**
 * What the kernel's node ids stand for. A directory, or an entry of a folder on disk, has a record
 * for as long as the kernel remembers it. Any other file needs none: its id is made of its
 * directory's epoch and its own inode number, so a million names cost nothing. Either way, an id
 * stands for one version of one file.
 */
import { andThen, type MaybePromise } from '../../../src/io/tasks.js'
import type { DirectoryNode, TreeNode } from '../../../src/vfs/nodes.js'
import { asDirectory, type Tree } from '../../../src/vfs/tree.js'
import { StaleNode } from '../driver.js'
import { ROOT_ID } from './protocol.js'

const INODES = 2 ** 32
/** With more, an id would no longer be exact as a JavaScript number. */
const MAX_EPOCHS = 2 ** 21

export class NodeRecord {
  lookups = 0
  /** Stands for the present version of a directory in its files' ids. */
  epoch = 0
  children: Map<string, NodeRecord> | undefined

  constructor(
    readonly id: number,
    readonly parent: NodeRecord | undefined,
    readonly name: string,
    readonly type: TreeNode['type'],
    public version: number,
  ) {}
}

/** The next number after `last`, from 1 to below `end` and round again, that is not in use. */
function nextFree(last: number, end: number, used: ReadonlyMap<number, unknown>): number {
  let next = last
  do next = (next % (end - 1)) + 1
  while (used.has(next))
  return next
}

function orStale<T>(node: T | undefined | false): T {
  if (!node) throw new StaleNode()
  return node
}

export class NodeTable {
  private readonly byId = new Map([
    [ROOT_ID, new NodeRecord(ROOT_ID, undefined, '', 'directory', 0)],
  ])
  private readonly byEpoch = new Map<number, NodeRecord>()
  /** In a watched tree, an open file stays the version that it was, though its name has another. */
  private readonly openFiles = new Map<number, { node: TreeNode; count: number }>()
  private lastId = ROOT_ID
  private lastEpoch = 0

  constructor(private readonly tree: Tree) {}

  get size(): number {
    return this.byId.size
  }

  recordOf(id: number): NodeRecord {
    return orStale(this.byId.get(id))
  }

  /** A directory is whatever now lies at its path. A file is one version, and is stale once that has gone. */
  nodeOf(id: number): MaybePromise<TreeNode> {
    const open = this.openFiles.get(id)
    if (open) return open.node
    if (id < INODES) return this.find(this.recordOf(id))
    const record = orStale(this.byEpoch.get(Math.floor(id / INODES)))
    const { version } = record
    return andThen(this.directoryOf(record), directory =>
      andThen(
        directory.identity.version === version && directory.withInode(id % INODES),
        orStale<TreeNode>,
      ),
    )
  }

  directoryOf(record: NodeRecord): MaybePromise<DirectoryNode> {
    return andThen(this.find(record), node => asDirectory(node, record.name))
  }

  /** Counts one lookup, which `forget` takes back. */
  idOf(parent: NodeRecord, directory: DirectoryNode, node: TreeNode): number {
    const { name, inode, version } = node.identity
    if (node.type !== 'directory' && !directory.isOnDisk) {
      return this.epochOf(parent, directory.identity.version) * INODES + inode
    }
    let record = parent.children?.get(name)
    if (!record || !isRecordOf(record, node)) {
      this.lastId = nextFree(this.lastId, INODES, this.byId)
      record = new NodeRecord(this.lastId, parent, name, node.type, version)
      this.byId.set(record.id, record)
      parent.children ??= new Map()
      parent.children.set(name, record)
    }
    record.lookups++
    return record.id
  }

  forget(id: number, lookups: number): void {
    const record = this.byId.get(id)
    if (!record?.parent) return
    record.lookups -= lookups
    if (record.lookups > 0) return
    this.byId.delete(id)
    this.byEpoch.delete(record.epoch)
    const { children } = record.parent
    if (children?.get(record.name) === record) children.delete(record.name)
  }

  open(id: number, node: TreeNode): void {
    this.openFiles.set(id, { node, count: 1 + (this.openFiles.get(id)?.count ?? 0) })
  }

  close(id: number): void {
    const open = this.openFiles.get(id)
    if (open && open.count > 1) open.count--
    else this.openFiles.delete(id)
  }

  private epochOf(record: NodeRecord, version: number): number {
    if (record.epoch > 0 && record.version === version) return record.epoch
    this.byEpoch.delete(record.epoch)
    this.lastEpoch = nextFree(this.lastEpoch, MAX_EPOCHS, this.byEpoch)
    this.byEpoch.set(this.lastEpoch, record)
    record.version = version
    record.epoch = this.lastEpoch
    return record.epoch
  }

  private find(record: NodeRecord): MaybePromise<TreeNode> {
    if (!record.parent) return this.tree.currentRoot()
    return andThen(this.directoryOf(record.parent), directory =>
      andThen(directory.lookup(record.name), node =>
        orStale(node && isRecordOf(record, node) && node),
      ),
    )
  }
}

function isRecordOf({ type, version }: NodeRecord, node: TreeNode): boolean {
  return node.type === type && (type === 'directory' || node.identity.version === version)
}
