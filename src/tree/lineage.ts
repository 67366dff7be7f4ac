/** The way up from a folder, along which a game's other files are looked for. */
import { basename, dirname } from 'node:path'
import type { Attributes, Entry, FolderEntry } from '../formats/format.js'
import { addTo } from '../io/numbers.js'
import { once } from '../io/tasks.js'
import { attributesOf } from './attributes.js'
import type { Disk } from './disk.js'
import { diskNameOf } from './disk-names.js'

export interface Lineage {
  name: string
  parent: Lineage | undefined
  /** Each with its attributes. */
  entries(wanted: (name: string) => boolean): Promise<Entry[]>
  /** Those whose names belong to a set of disks. */
  disksOf(set: string): Promise<Entry[]>
}

/** A folder of the tree. Any number of its entries may ask for their sets, so those are sorted out once. */
export function lineageWithin(
  name: string,
  parent: Lineage | undefined,
  list: FolderEntry['list'],
  attributes: Attributes,
): Lineage {
  const entries: Lineage['entries'] = async wanted =>
    (await list(wanted))
      .filter(entry => wanted(entry.name))
      .map(entry => ({ ...entry, attributes: attributesOf(entry, attributes) }))
  const sets = once(async () => {
    const found = new Map<string, Entry[]>()
    for (const entry of await entries(each => diskNameOf(each) !== undefined)) {
      addTo(found, diskNameOf(entry.name)!.set, entry)
    }
    return found
  })
  return { name, parent, entries, disksOf: async set => (await sets()).get(set) ?? [] }
}

/** A real folder above the source. Only the names that are wanted are looked at. */
export function lineageAbove(path: string, disk: Disk): Lineage {
  const entries: Lineage['entries'] = wanted => disk.list(Buffer.from(path), wanted)
  return {
    name: basename(path),
    parent: path === dirname(path) ? undefined : lineageAbove(dirname(path), disk),
    entries,
    disksOf: set => entries(name => diskNameOf(name)?.set === set),
  }
}
