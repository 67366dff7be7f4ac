/** The tree, as answers to FUSE calls. */
import { constants } from 'node:fs'
import { posix } from 'node:path'
import { RetroError } from '../../../src/io/errors.js'
import { clamp } from '../../../src/io/numbers.js'
import { type FileNode, sizeOf, type TreeNode } from '../../../src/tree/nodes.js'
import { ReadAhead } from '../../../src/tree/read-ahead.js'
import type { Tree } from '../../../src/tree/tree.js'
import type { FuseStat, ListedName, Operations } from './addon.js'

const TYPE_BITS = { directory: constants.S_IFDIR, file: constants.S_IFREG, link: constants.S_IFLNK }

function statOf(node: TreeNode): FuseStat {
  const {
    inode,
    attributes: { mode, uid, gid, mtimeMs },
  } = node.identity
  return { mode: TYPE_BITS[node.type] | mode, inode, uid, gid, size: sizeOf(node), mtimeMs }
}

export function operationsOn(tree: Tree): Operations {
  const readAhead = new ReadAhead()

  function readFrom(file: FileNode, target: Buffer, offset: number): number | Promise<number> {
    const count = clamp(file.size - offset, 0, target.length)
    if (count === 0) return 0
    const done = (): number => {
      if (offset + count === file.size) readAhead.after(file)
      return count
    }
    return (
      file
        .readInto(count < target.length ? target.subarray(0, count) : target, offset)
        ?.then(done) ?? done()
    )
  }

  return {
    totalBytes: tree.sourceSize,
    stat(path) {
      const node = tree.known(path)
      return node ? statOf(node) : tree.find(path).then(statOf)
    },
    async list(path) {
      const directory = await tree.findDirectory(path)
      const named = ({ type, identity }: TreeNode, name = identity.name): ListedName => ({
        name,
        mode: TYPE_BITS[type],
        inode: identity.inode,
      })
      const dots = [named(directory, '.'), named(await tree.find(posix.dirname(path)), '..')]
      return dots.concat((await directory.list()).map(node => named(node)))
    },
    async readLink(path) {
      const node = await tree.find(path)
      if (node.type !== 'link') throw new RetroError('EINVAL', `${path}: not a link`)
      return node.target
    },
    read(path, target, offset) {
      const node = tree.known(path)
      return node?.type === 'file'
        ? readFrom(node, target, offset)
        : tree.findFile(path).then(file => readFrom(file, target, offset))
    },
  }
}
