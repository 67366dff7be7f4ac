import { posix } from 'node:path'
import { sizeOf, type TreeNode } from './nodes.js'

export interface Stat {
  /** From the root, with no slash at either end. */
  path: string
  /** Exact, in bytes. 0 for a directory. */
  size: number
  /** `raw` is an entry's own bytes or a file passed through; `decoded` is a sibling. */
  kind: 'directory' | 'raw' | 'decoded' | 'link'
  /** For a sibling or a folder of them, the path of the raw file. */
  madeFrom?: string
  /** For a link, where it points. */
  target?: string
}

function kindOf(node: TreeNode): Stat['kind'] {
  if (node.type !== 'file') return node.type
  return node.identity.madeFrom === undefined ? 'raw' : 'decoded'
}

/** The record that the library and `--list` give. `prefix` is the tree's. */
export function statOf(path: string, node: TreeNode, prefix: string): Stat {
  const { madeFrom } = node.identity
  const stat: Stat = { path, size: sizeOf(node), kind: kindOf(node) }
  if (madeFrom !== undefined) {
    stat.madeFrom = prefix ? posix.relative(`/${prefix}`, `/${madeFrom}`) : madeFrom
  }
  if (node.type === 'link') stat.target = node.target
  return stat
}
