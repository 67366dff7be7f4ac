/** The tree, as answers to FUSE calls. */
import { constants as files } from 'node:fs'
import { constants } from 'node:os'
import { posix } from 'node:path'
import { clamp } from '../src/io/numbers.js'
import { sizeOf, type TreeNode } from '../src/tree/nodes.js'
import type { Tree } from '../src/tree/tree.js'
import type { FuseStat, Operations } from './binding.js'
import { errnoOf } from './failures.js'

const TYPE_BITS = { directory: files.S_IFDIR, file: files.S_IFREG, link: files.S_IFLNK }
const SECTOR_BYTES = 512
const BLOCK_BYTES = 4096
const LARGEST_READ = 128 * 1024

function typeAndInode(node: TreeNode): FuseStat {
  // The binding would otherwise ask the clock three times for each name.
  return { mode: TYPE_BITS[node.type], ino: node.identity.inode, atime: 0, mtime: 0, ctime: 0 }
}

function statOf(node: TreeNode): FuseStat {
  const {
    inode,
    attributes: { mode, uid, gid, mtimeMs },
  } = node.identity
  const size = sizeOf(node)
  return {
    mode: TYPE_BITS[node.type] | mode,
    ino: inode,
    uid,
    gid,
    size,
    blocks: Math.ceil(size / SECTOR_BYTES),
    blksize: LARGEST_READ,
    atime: mtimeMs,
    mtime: mtimeMs,
    ctime: mtimeMs,
  }
}

export function operationsOn(tree: Tree): Operations {
  async function entriesOf(path: string): Promise<[string[], FuseStat[]]> {
    const directory = await tree.findDirectory(path)
    const children = await directory.list()
    const nodes = [directory, await tree.find(posix.dirname(path)), ...children]
    return [['.', '..', ...children.map(child => child.identity.name)], nodes.map(typeAndInode)]
  }

  async function read(path: string, target: Buffer, offset: number): Promise<number> {
    const file = await tree.findFile(path)
    const count = clamp(file.size - offset, 0, target.length)
    if (count > 0) await file.readInto(target.subarray(0, count), offset)
    return count
  }

  return {
    getattr(path, answer) {
      tree.find(path).then(
        node => answer(0, statOf(node)),
        error => answer(errnoOf(error)),
      )
    },
    readdir(path, answer) {
      entriesOf(path).then(
        entries => answer(0, ...entries),
        error => answer(errnoOf(error)),
      )
    },
    readlink(path, answer) {
      tree.find(path).then(
        node => (node.type === 'link' ? answer(0, node.target) : answer(-constants.errno.EINVAL)),
        error => answer(errnoOf(error)),
      )
    },
    read(path, _handle, target, _length, offset, answer) {
      read(path, target, offset).then(answer, error => answer(errnoOf(error)))
    },
    // After this answer the kernel stops asking, and opens and closes files by itself.
    open: (_path, _flags, answer) => answer(-constants.errno.ENOSYS),
    statfs(_path, answer) {
      // df hides a file system that has no blocks.
      const blocks = Math.max(1, Math.ceil(tree.sourceSize / BLOCK_BYTES))
      answer(0, { bsize: BLOCK_BYTES, frsize: BLOCK_BYTES, blocks, namemax: 255 })
    },
  }
}
