/** Which of a folder's files count as one game for `--check`. */
import type { Format } from '../../src/formats/format.js'
import type { DirectoryNode, TreeNode } from '../../src/vfs/nodes.js'

/** The files of one format in one folder. */
export interface Family {
  path: string
  /** What it is, for people. */
  what: string
  format: string
  memberPaths: string[]
  /** Any game may have files of this family, so they do not tell which game it is. */
  isCommon?: boolean
}

/** The common families come last, so that the first is the folder's game if it has one. */
export async function familiesIn(
  directory: DirectoryNode,
  nodes: readonly TreeNode[],
): Promise<Family[]> {
  const { log } = directory
  const families = new Map<Format, Family>()
  for (const { format, summary } of await directory.games().catch(() => [])) {
    families.set(format, { path: log.path, what: summary, format: format.name, memberPaths: [] })
  }
  for (const node of nodes) {
    const detection = node.type === 'link' ? undefined : node.detection
    if (!detection?.format.title) continue
    const { format, summary } = detection
    const { path } = log.about(node.identity.name)
    const family = families.get(format) ?? {
      path,
      what: summary,
      format: format.name,
      memberPaths: [],
      isCommon: format.isHeld,
    }
    families.set(format, family)
    family.memberPaths.push(path)
    // A family of several files goes by its folder.
    if (family.path !== path && family.path !== log.path) {
      Object.assign(family, { path: log.path, what: format.title })
    }
  }
  const all = [...families.values()]
  return [...all.filter(family => !family.isCommon), ...all.filter(family => family.isCommon)]
}
