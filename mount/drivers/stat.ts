/** What both drivers tell of a node, and of the mount as a whole. */
import { constants } from 'node:fs'
import { statfs } from 'node:fs/promises'
import { slowDriveOf } from '../../src/host/drives.js'
import { toHostPath } from '../../src/host/host-path.js'
import type { Identity, Listing, TreeNode } from '../../src/vfs/nodes.js'
import type { MountRequest } from './driver.js'

export const BLOCK_BYTES = 4096
export const SECTOR_BYTES = 512
export const LARGEST_READ = 128 * 1024
export const LONGEST_NAME = 255
/** Copies keep the mode, and one that its owner cannot change is a nuisance. The mount is read-only all the same. */
const OWNER_WRITE = 0o200
const TYPE_BITS = { directory: constants.S_IFDIR, file: constants.S_IFREG, link: constants.S_IFLNK }

export function modeOf({ type, identity }: TreeNode): number {
  return TYPE_BITS[type] | identity.attributes.mode | OWNER_WRITE
}

/** One line of a directory's listing. Without a node, its type is unknown. */
export interface DirectoryRow extends Pick<Identity, 'name' | 'inode'> {
  node?: TreeNode
}

/** The row at an offset of a listing. The first two are `.` and `..`, whose nodes `dots` has. */
export function rowAt(
  { nodes, unknown }: Listing,
  dots: readonly TreeNode[],
  offset: number,
): DirectoryRow | undefined {
  const node = offset < 2 ? dots[offset] : nodes[offset - 2]
  if (!node) return unknown[offset - 2 - nodes.length]
  const { name, inode } = node.identity
  return { name: ['.', '..'][offset] ?? name, inode, node }
}

/** The size of a source file, or what is used of a folder's file system. df hides a mount that has no blocks. */
export async function blocksOf({ tree, source }: MountRequest): Promise<number> {
  if (tree.sourceSize > 0 || source === undefined) {
    return Math.max(1, Math.ceil(tree.sourceSize / BLOCK_BYTES))
  }
  const ask = (): Promise<number> =>
    statfs(source).then(
      ({ blocks, bfree, bsize }) => (blocks - bfree) * bsize,
      () => 0,
    )
  const bytes = await (slowDriveOf(toHostPath(source))?.run(ask) ?? ask())
  return Math.max(1, Math.ceil(bytes / BLOCK_BYTES))
}
