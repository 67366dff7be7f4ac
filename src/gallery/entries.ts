/** A folder's files, put together as people see them: each raw file with its siblings. */
import { posix } from 'node:path'
import type { Format } from '../formats/format.js'
import { causeOf, isTransient } from '../io/errors.js'
import type { DirectoryNode, FileNode, TreeNode } from '../vfs/nodes.js'

/** Only unpacking tells whether an entry is sound. For larger ones that is not worth it. */
const MAX_BYTES_TO_TRY = 2 ** 20
/** A folder with more archives than any game has is a collection. */
const MAX_ARCHIVES = 200

export interface Entry {
  name: string
  /** Absent under `--show decoded`. */
  raw?: TreeNode
  /** The raw file first. */
  nodes: TreeNode[]
}

export function isSiblingIn(directory: DirectoryNode, node: TreeNode): boolean {
  return node.identity.madeFrom !== directory.identity.madeFrom
}

/** The folders that are no siblings are left out. */
export function entriesIn(directory: DirectoryNode, nodes: readonly TreeNode[]): Entry[] {
  const entries = new Map<string, Entry>()
  for (const node of nodes) {
    const isSibling = isSiblingIn(directory, node)
    if (node.type === 'directory' && !isSibling) continue
    const name = isSibling ? posix.basename(node.identity.madeFrom!) : node.identity.name
    const entry = entries.get(name) ?? { name, nodes: [] }
    entries.set(name, entry)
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
    .filter(node => !isSiblingIn(directory, node))
}

/** The format of an entry that is a file of its own kind, such as a video among a game's files. */
export function ownFormatOf({ raw }: Entry): Format | undefined {
  return raw?.type === 'file' ? raw.detection?.format : undefined
}

/** The one with the shortest name comes first: `007.png` before `007.priority.png`. */
export function filesOf(nodes: readonly TreeNode[], kind: string): FileNode[] {
  return nodes
    .filter(node => node.type === 'file')
    .filter(file => file.media?.kind === kind)
    .sort((a, b) => a.identity.name.length - b.identity.name.length)
}

/** It is a game of several files, an archive of one, or a folder of one family's archives. */
export async function isGame(
  directory: DirectoryNode,
  nodes: readonly TreeNode[],
): Promise<boolean> {
  if (directory.detection?.format.title || (await directory.games()).length > 0) return true
  if (!directory.scansChildren) return false
  const formats = nodes.flatMap(node => (node.type !== 'link' && node.detection?.format) || [])
  const own = formats.filter(format => !format.isHeld)
  return new Set(own).size === 1 && own.length <= MAX_ARCHIVES && own.every(format => format.title)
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
