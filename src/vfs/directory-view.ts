import type { Detection } from '../detect/recognise.js'
import type { ScopedLog } from '../diagnostics/log.js'
import type { MaybePromise } from '../io/tasks.js'
import type { DirectoryNode, Identity, Listing, TreeNode } from './nodes.js'

/** A directory that shows another with changes to its listing. All else is the other's. */
export abstract class DirectoryView implements DirectoryNode {
  readonly type = 'directory'

  constructor(readonly inner: DirectoryNode) {}

  abstract lookup(name: string): MaybePromise<TreeNode | undefined>
  abstract list(): Promise<Listing>

  get identity(): Identity {
    return this.inner.identity
  }

  get log(): ScopedLog {
    return this.inner.log
  }

  get isOnDisk(): boolean {
    return this.inner.isOnDisk
  }

  get scansChildren(): boolean {
    return this.inner.scansChildren
  }

  get hasChecksums(): boolean {
    return this.inner.hasChecksums
  }

  get detection(): Detection | undefined {
    return this.inner.detection
  }

  games(): Promise<readonly Detection[]> {
    return this.inner.games()
  }

  audit(): Promise<void> {
    return this.inner.audit()
  }

  withInode(inode: number): MaybePromise<TreeNode | undefined> {
    return this.inner.withInode(inode)
  }

  rawSizes(wanted?: (name: string) => boolean): Promise<Map<string, number>> {
    return this.inner.rawSizes(wanted)
  }
}
