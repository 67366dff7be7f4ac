/** Tells whether what lies on disk is still as it was. */
import type { Entry } from '../../formats/format.js'
import { unlessDamaged } from '../../io/errors.js'

/** What a tree keeps up with. Otherwise a folder stays as it was first seen. */
export type Following = 'permissions' | 'everything'

/** How long a look at the disk is trusted. */
export const RECHECK_MS = 400

const MAX_FOLDERS = 256

/** By name. */
export type Stamps = Map<string, string>

/** A folder's date is left out: it changes with whatever lies in it. */
export function stampOf({ type, attributes, origin }: Entry, following: Following): string {
  const permissions = `${attributes?.mode}/${attributes?.uid}/${attributes?.gid}`
  return following === 'everything' ? `${permissions}/${type}/${origin}` : permissions
}

export function differ(before: Stamps, now: Stamps, following: Following): boolean {
  if (following === 'permissions') {
    return [...before].some(([name, stamp]) => (now.get(name) ?? stamp) !== stamp)
  }
  return before.size !== now.size || [...before].some(([name, stamp]) => now.get(name) !== stamp)
}

/** Of entries, and of what lies in those that are real folders, as far as another disk is searched. */
export async function stampsBelow(
  entries: readonly Entry[],
  levels: number,
  following: Following,
): Promise<Stamps> {
  const stamps: Stamps = new Map()
  const pending = entries.map(entry => ({ entry, path: entry.name, level: 1 }))
  let folders = 0
  for (const { entry, path, level } of pending) {
    stamps.set(path, stampOf(entry, following))
    if (entry.type !== 'folder' || !entry.origin || level > levels || ++folders > MAX_FOLDERS) {
      continue
    }
    for (const each of (await unlessDamaged(() => entry.list())) ?? []) {
      pending.push({ entry: each, path: `${path}/${each.name}`, level: level + 1 })
    }
  }
  return stamps
}

/** The new listing of a folder, in which whatever is unchanged is the very entry that it was. */
export function carriedOver(
  before: readonly Entry[],
  now: readonly Entry[],
  following: Following,
): Entry[] {
  if (following === 'permissions') {
    const byName = new Map(now.map(entry => [entry.name, entry]))
    return before.map(old => {
      const fresh = byName.get(old.name)
      return !fresh || stampOf(fresh, following) === stampOf(old, following)
        ? old
        : { ...old, attributes: fresh.attributes }
    })
  }
  const keyOf = (entry: Entry): string =>
    `${entry.name}/${stampOf(entry, following)}/${entry.attributes?.mtimeMs}`
  const known = new Map(before.map(entry => [keyOf(entry), entry]))
  return now.map(entry => known.get(keyOf(entry)) ?? entry)
}
