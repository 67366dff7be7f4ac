/** A folder's files, put together as people see them: each raw file with its siblings. */
import { posix } from 'node:path'
import { causeOf, isTransient } from '../io/errors.js'
import { largest } from '../io/numbers.js'
import type { Image } from '../media/values.js'
import type { DirectoryNode, FileNode, TreeNode } from '../vfs/nodes.js'

/** Only unpacking tells whether an entry is sound. For larger ones that is not worth it. */
const MAX_BYTES_TO_TRY = 2 ** 20

export interface Entry {
  name: string
  /** Absent under `--show decoded`. */
  raw?: TreeNode
  /** The raw file first. */
  nodes: TreeNode[]
}

export interface Picture {
  /** The way to it from the page's folder. */
  names: string[]
  width: number
  height: number
  /** Itself, or its first frame. */
  image: Image
  frameCount: number
}

/** The folders that are no siblings are left out. */
export function entriesIn(directory: DirectoryNode, nodes: readonly TreeNode[]): Entry[] {
  const entries = new Map<string, Entry>()
  for (const node of nodes) {
    const { madeFrom } = node.identity
    const isSibling = madeFrom !== directory.identity.madeFrom
    if (node.type === 'directory' && !isSibling) continue
    const name = isSibling ? posix.basename(madeFrom!) : node.identity.name
    const entry = entries.get(name) ?? entries.set(name, { name, nodes: [] }).get(name)!
    if (isSibling) entry.nodes.push(node)
    else {
      entry.raw = node
      entry.nodes.unshift(node)
    }
  }
  return [...entries.values()]
}

export function foldersIn(directory: DirectoryNode, nodes: readonly TreeNode[]): DirectoryNode[] {
  return nodes
    .filter(node => node.type === 'directory')
    .filter(node => node.identity.madeFrom === directory.identity.madeFrom)
}

export function filesOf(nodes: readonly TreeNode[], kind: string): FileNode[] {
  return nodes.filter(node => node.type === 'file').filter(file => file.media?.kind === kind)
}

export function pictureOf({ media, identity }: FileNode, ...way: string[]): Picture {
  const images =
    media?.kind === 'animation' ? media.frames.map(frame => frame.image) : [media as Image]
  return {
    names: [...way, identity.name],
    width: largest(images.map(image => image.width)),
    height: largest(images.map(image => image.height)),
    image: images[0]!,
    frameCount: images.length,
  }
}

/** Why the raw file cannot be read, if it cannot. */
export async function damageOf({ raw }: Entry): Promise<string | undefined> {
  if (raw?.type !== 'file' || raw.media || raw.size === 0 || raw.size > MAX_BYTES_TO_TRY) {
    return undefined
  }
  try {
    await raw.bytes.readInto(Buffer.alloc(1), raw.size - 1)
    return undefined
  } catch (error) {
    if (!isTransient(error)) return causeOf(error)
    throw error
  }
}
