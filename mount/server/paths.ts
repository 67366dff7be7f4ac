/** From a URL's path to a node. Each step is a look-up by name in the tree, so no path can leave it. */
import { posix } from 'node:path'
import { urlOf } from '../../src/gallery/markup.js'
import { RetroError } from '../../src/io/errors.js'
import { fromBytes } from '../../src/io/source.js'
import { type DirectoryNode, FileNode, type LinkNode, type TreeNode } from '../../src/vfs/nodes.js'
import { Refusal } from './refusal.js'

const MAX_LINKS = 8
/** Spotlight reads all of a volume that lacks this file. It is answered for, and never listed. */
const NO_INDEX = '.metadata_never_index'

/** What a request asks for. */
export interface Target {
  names: string[]
  /** The path ends in a slash. */
  hasSlash: boolean
  /** The path of the root, which is the secret. */
  base: string
}

export type Served = DirectoryNode | FileNode

export function namesInUrl(parts: readonly string[]): string[] {
  try {
    return parts.filter(Boolean).map(part => (part.includes('%') ? decodeURIComponent(part) : part))
  } catch {
    throw new Refusal(400, 'the path is not UTF-8 in percent-encoding')
  }
}

/** Some clients trip over the signs that `encodeURIComponent` leaves. */
export function nameInUrl(name: string): string {
  return urlOf(name).replace(
    /[!'()*]/g,
    sign => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`,
  )
}

async function nodeAt(
  root: DirectoryNode,
  names: readonly string[],
): Promise<TreeNode | undefined> {
  let node: TreeNode | undefined = root
  for (const name of names) {
    if (node?.type !== 'directory') return undefined
    const directory: DirectoryNode = node
    node = await directory.lookup(name)
    // Finder takes accented letters apart.
    if (!node && name !== name.normalize()) node = await directory.lookup(name.normalize())
  }
  return node
}

/** WebDAV has no links. One shows as the file that it leads to in the tree; a folder could lead round for ever. */
export async function fileBehind(
  link: LinkNode,
  root: DirectoryNode,
  names: readonly string[],
  depth = 1,
): Promise<FileNode | undefined> {
  if (posix.isAbsolute(link.target) || depth > MAX_LINKS) return undefined
  const next = posix.join(...names.slice(0, -1), link.target).split('/')
  const node = await nodeAt(root, next)
  if (node?.type === 'link') return fileBehind(node, root, next, depth + 1)
  return node?.type === 'file' ? node : undefined
}

export async function find(root: DirectoryNode, { names }: Target): Promise<Served> {
  const node = await nodeAt(root, names)
  const served = node?.type === 'link' ? await fileBehind(node, root, names) : node
  if (served) return served
  const name = names.join('/')
  if (name !== NO_INDEX) throw new RetroError('ENOENT', `${name}: no such file or directory`)
  const bytes = fromBytes(Buffer.alloc(0))
  return new FileNode({ ...root.identity, name }, { type: 'file', name, bytes }, root.log)
}
