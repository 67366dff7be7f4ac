/** A source that goes on into an archive: `game.zip/picture`. */
import { lstat } from 'node:fs/promises'
import { basename, dirname } from 'node:path'
import { codeOf, RetroError } from '../io/errors.js'
import type { DirectoryNode, TreeNode } from './nodes.js'

/** The longest part of a path that exists, and the names after it. */
export async function splitSource(given: string): Promise<{ outer: string; inner: string[] }> {
  const inner: string[] = []
  for (let outer = given; outer !== dirname(outer); outer = dirname(outer)) {
    const code = await lstat(outer).then(() => undefined, codeOf)
    if (code !== 'ENOENT' && code !== 'ENOTDIR') return { outer, inner }
    inner.unshift(basename(outer))
  }
  // A name in the working directory that does not exist is a slip, and not worth reading all that is there.
  return { outer: given, inner: [] }
}

function notFound(given: string): RetroError {
  return new RetroError(
    'ESOURCE',
    `${given}: cannot be read: no such file or directory; check the path, which --list shows inside an archive`,
  )
}

/** One file, with its siblings. */
function folderAround(file: TreeNode, parent: DirectoryNode, path: string): DirectoryNode {
  const list = async (): Promise<TreeNode[]> =>
    (await parent.list()).filter(
      ({ identity }) => identity.name === file.identity.name || identity.madeFrom === path,
    )
  return {
    type: 'directory',
    identity: parent.identity,
    place: parent.place,
    isOrdinary: parent.isOrdinary,
    mayChange: parent.mayChange,
    withInode: inode => parent.withInode(inode),
    realNames: async wanted => [file.identity.name].filter(wanted),
    realSizes: async () => new Map(),
    known: () => undefined,
    lookup: async name => (await list()).find(node => node.identity.name === name),
    list,
    subjects: async () => [],
    audit: async () => {},
  }
}

/** The directory that is to be the root, and its path. */
export async function pick(
  root: DirectoryNode,
  names: readonly string[],
  given: string,
): Promise<{ directory: DirectoryNode; prefix: string }> {
  let directory = root
  for (const [index, name] of names.entries()) {
    const node = await directory.lookup(name)
    if (node?.type === 'directory') directory = node
    else if (!node || index < names.length - 1) throw notFound(given)
    else {
      return {
        directory: folderAround(node, directory, names.join('/')),
        prefix: names.slice(0, -1).join('/'),
      }
    }
  }
  return { directory, prefix: names.join('/') }
}
