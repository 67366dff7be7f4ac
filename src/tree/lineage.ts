/** The way up from a folder, along which the other disks of its set are looked for. */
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
  /** Its entries whose names belong to a set, each with its attributes. */
  disksOf(set: string): Promise<Entry[]>
}

/** A folder of the tree. Any number of its entries may ask, so their names are sorted out once. */
export function lineageWithin(
  name: string,
  parent: Lineage | undefined,
  list: FolderEntry['list'],
  attributes: Attributes,
): Lineage {
  let sets: (() => Promise<Map<string, Entry[]>>) | undefined
  async function sortOut(): Promise<Map<string, Entry[]>> {
    const found = new Map<string, Entry[]>()
    for (const entry of await list(each => diskNameOf(each) !== undefined)) {
      const set = diskNameOf(entry.name)?.set
      if (set !== undefined) {
        addTo(found, set, { ...entry, attributes: attributesOf(entry, attributes) })
      }
    }
    return found
  }
  return { name, parent, disksOf: async set => (await (sets ??= once(sortOut))()).get(set) ?? [] }
}

/** A real folder above the source. Only the names that match are looked at. */
export function lineageAbove(path: string, disk: Disk): Lineage {
  return {
    name: basename(path),
    parent: path === dirname(path) ? undefined : lineageAbove(dirname(path), disk),
    disksOf: set => disk.list(Buffer.from(path), name => diskNameOf(name)?.set === set),
  }
}
