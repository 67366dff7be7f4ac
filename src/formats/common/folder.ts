import { damaged, isDamage } from '../../io/errors.js'
import { checkLimit } from '../../io/limits.js'
import { sum } from '../../io/numbers.js'
import type { Entry, FolderEntry } from '../format.js'

export function heldEntriesOf(entry: Entry): number {
  return entry.type === 'folder' ? (entry.heldEntries ?? 0) : 0
}

/** A folder that may hold anything, and whose entries are known already. */
export function folderOf(name: string, entries: Entry[]): FolderEntry {
  return {
    type: 'folder',
    name,
    scanChildren: true,
    list: async () => entries,
    get heldEntries() {
      return entries.length + sum(entries.map(heldEntriesOf))
    },
  }
}

/** Guards one walk over a disk image, whose folders may point at each other. */
export class FolderWalk {
  private readonly visited = new Set<number>()
  private entries = 0

  /** `position` is where on the disk the structure lies. */
  enter(position: number, depth: number): void {
    checkLimit('folderDepth', depth)
    if (this.visited.has(position)) {
      throw damaged('it leads back to something already listed: the directories form a loop')
    }
    this.visited.add(position)
  }

  countEntry(): void {
    this.entries++
    checkLimit('entries', this.entries)
  }

  /** Read now, in the walk's order. One that is damaged is listed, and fails when entered. */
  async folder(name: string, read: () => Promise<Entry[]>): Promise<FolderEntry> {
    try {
      return folderOf(name, await read())
    } catch (error) {
      if (!isDamage(error)) throw error
      return { type: 'folder', name, list: () => Promise.reject(error) }
    }
  }
}
