/** For archives that are a flat list of paths. */
import { unlessDamaged } from '../../io/errors.js'
import { checkLimit } from '../../io/limits.js'
import { readAll } from '../../io/source.js'
import type { Entry, FileEntry, FolderEntry, LinkEntry } from '../format.js'
import { folderOf } from './folder.js'

const LONGEST_LINK = 4095

interface Branch {
  folder: FolderEntry
  entries: Entry[]
  branches: Map<string, Branch>
}

function newBranch(name: string): Branch {
  const entries: Entry[] = []
  return { folder: folderOf(name, entries), entries, branches: new Map() }
}

/** Folders exist wherever a path passes through. */
export class PathTree {
  private readonly root = newBranch('')

  constructor(private readonly separator: RegExp | string = '/') {}

  /** The entry's name is its whole path. Of two with the same path, the first keeps the name unless the later `replaces` it. */
  add(entry: FileEntry | LinkEntry, replaces?: Entry): void {
    const names = this.namesIn(entry.name)
    entry.name = names.pop() ?? ''
    const { entries } = this.branchAt(names)
    if (replaces) entries[entries.lastIndexOf(replaces)] = entry
    entries.push(replaces ?? entry)
  }

  /** The same for all the ways to write one path. */
  keyOf(path: string): string {
    return this.namesIn(path).join('/')
  }

  addFolder(path: string, mtimeMs: number | undefined): void {
    this.branchAt(this.namesIn(path)).folder.mtimeMs = mtimeMs
  }

  /** The entries at the top. */
  get entries(): Entry[] {
    return this.root.entries
  }

  private namesIn(path: string): string[] {
    const names = path.split(this.separator).filter(name => name !== '' && name !== '.')
    checkLimit('folderDepth', names.length)
    return names
  }

  private branchAt(names: readonly string[]): Branch {
    return names.reduce((parent, name) => {
      let branch = parent.branches.get(name)
      if (!branch) {
        branch = newBranch(name)
        parent.branches.set(name, branch)
        parent.entries.push(branch.folder)
      }
      return branch
    }, this.root)
  }
}

/** A link whose target is stored as its content. It stays a file if that is no path. */
export async function asLink(file: FileEntry): Promise<FileEntry | LinkEntry> {
  const { name, bytes, mtimeMs } = file
  const target = bytes.size <= LONGEST_LINK ? await unlessDamaged(() => readAll(bytes)) : undefined
  return target?.length && !target.includes(0)
    ? { type: 'link', name, mtimeMs, target: target.toString() }
    : file
}
