/** The way up from a folder, along which a game's other files are looked for. */
import { basename, dirname } from 'node:path'
import type { Entry } from '../../formats/format.js'
import { addTo } from '../../io/numbers.js'
import { perKey } from '../../io/tasks.js'
import { attributesOf } from '../attributes.js'
import type { Disk } from '../disk/disk.js'
import type { Identity } from '../nodes.js'
import { diskNameOf } from './disk-names.js'

export interface Lineage {
  name: string
  parent: Lineage | undefined
  isOnDisk: boolean
  /** Each with its attributes. */
  entries(wanted: (name: string) => boolean): Promise<Entry[]>
  /** Those whose names belong to a set of disks. */
  disksOf(set: string): Promise<Entry[]>
}

/** Any number of a folder's entries may ask for their sets, so those are sorted out once. */
const setsAmong = perKey((entries: readonly Entry[]) => {
  const sets = new Map<string, Entry[]>()
  for (const entry of entries) {
    const set = diskNameOf(entry.name)?.set
    if (set !== undefined) addTo(sets, set, entry)
  }
  return sets
})

/** A directory of the tree, by the entries that it has now. */
export function lineageWithin(
  identity: Identity,
  parent: Lineage | undefined,
  isOnDisk: boolean,
  current: () => Promise<readonly Entry[]>,
): Lineage {
  const settled = (entries: readonly Entry[]): Entry[] =>
    entries.map(entry => ({ ...entry, attributes: attributesOf(entry, identity.attributes) }))
  return {
    name: identity.name,
    parent,
    isOnDisk,
    entries: async wanted => settled((await current()).filter(entry => wanted(entry.name))),
    disksOf: async set => settled(setsAmong(await current()).get(set) ?? []),
  }
}

/** A real folder above the source. Only the names that are wanted are looked at. */
export function lineageAbove(path: string, disk: Disk): Lineage {
  const entries: Lineage['entries'] = wanted => disk.list(Buffer.from(path), wanted)
  return {
    name: basename(path),
    parent: path === dirname(path) ? undefined : lineageAbove(dirname(path), disk),
    isOnDisk: true,
    entries,
    disksOf: set => entries(name => diskNameOf(name)?.set === set),
  }
}
