/** The names under which a directory's files are extracted, where the file system does not take every name. */
import { unlessDamaged } from '../io/errors.js'
import { marked } from './names.js'
import type { DirectoryNode, TreeNode } from './nodes.js'

export interface NameRules {
  /** It has Windows' rules, as NTFS, FAT and exFAT do. */
  isWindows: boolean
  /** Names that differ only in letter case are one name. */
  ignoresCase: boolean
}

export const ANY_NAME: NameRules = { isWindows: false, ignoresCase: false }

const FORBIDDEN = /[<>:"\\|?*\p{Cc}]|[. ](?=[. ]*$)/gu
/** Windows takes these for devices, with any extension. */
const DEVICE = /^(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(?:COM|LPT)[\d¹²³])(?= *(?:\.|$))/i

function forWindows(name: string): string {
  const safe = name.replace(FORBIDDEN, '_').replace(DEVICE, '$1_')
  return safe === name ? name : marked(safe, '')
}

/** macOS also takes a letter with an accent and the two apart for the same. */
const folded = (name: string): string => name.normalize().toUpperCase().toLowerCase()

/**
 * The new name of each that cannot stay. Names that can stay are served first, in the order given.
 * A number follows `_`, since Windows keeps names with `~1` for itself.
 */
export function renamingsAmong(names: readonly string[], rules: NameRules): Map<string, string> {
  const safeFor = rules.isWindows ? forWindows : (name: string) => name
  const keyOf = rules.ignoresCase ? folded : (name: string) => name
  const taken = new Set<string>()
  function take(name: string): boolean {
    const isFree = !taken.has(keyOf(name))
    taken.add(keyOf(name))
    return isFree
  }
  const lastNumbers = new Map<string, number>()
  const renamings = new Map<string, string>()
  for (const name of names.filter(each => safeFor(each) !== each || !take(each))) {
    const safe = safeFor(name)
    let number = lastNumbers.get(safe) ?? 0
    let chosen = safe
    while (!take(chosen)) {
      number++
      chosen = marked(safe, `_${number}`)
    }
    lastNumbers.set(safe, number)
    renamings.set(name, chosen)
  }
  return renamings
}

/** The source's own names count whether they are listed or not, so that `--only` changes none of them. */
export async function renamingsIn(
  directory: DirectoryNode,
  nodes: readonly TreeNode[],
  rules: NameRules,
): Promise<ReadonlyMap<string, string>> {
  if (!rules.isWindows && !rules.ignoresCase) return new Map()
  const own = [...((await unlessDamaged(() => directory.rawSizes()))?.keys() ?? [])].sort()
  return renamingsAmong([...new Set([...own, ...nodes.map(node => node.identity.name)])], rules)
}
