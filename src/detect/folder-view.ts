/** A folder as detection sees it, whether it is on disk or in an archive, with the way up from it. */
import { basename, dirname } from 'node:path'
import type { Entry } from '../formats/format.js'
import { HostFolder, type HostName } from '../host/host-folder.js'
import type { Host } from '../host/host.js'
import { codeOf } from '../io/errors.js'
import type { MaybePromise } from '../io/tasks.js'

export interface Named {
  readonly name: string
}

export interface FolderView {
  readonly name: string
  readonly parent: FolderView | undefined
  readonly isOnDisk: boolean
  /** Its names, which cost no look at the files. It is the same array for as long as they stay the same. */
  names(): MaybePromise<readonly Named[]>
  /** The entries for some of those names, each with its attributes. */
  entries(names: readonly Named[]): MaybePromise<readonly Entry[]>
  /** What `entries` last gave for a name. */
  lastSeen(name: Named): Entry | undefined
}

export function viewOnDisk(
  name: string,
  folder: HostFolder,
  parent: FolderView | undefined,
): FolderView {
  const entries = (names: readonly HostName[]): Promise<Entry[]> => folder.entries(names)
  return {
    name,
    parent,
    isOnDisk: true,
    names: folder.names,
    entries,
    lastSeen: (name: HostName) => name.entry,
  }
}

/** `entries` have their attributes already. */
export function viewInArchive(
  name: string,
  entries: readonly Entry[],
  parent: FolderView | undefined,
): FolderView {
  return {
    name,
    parent,
    isOnDisk: false,
    names: () => entries,
    entries: (some: Entry[]) => some,
    lastSeen: (entry: Entry) => entry,
  }
}

/** A real folder at or above the source, with all those above it. */
export function viewWithAncestors(folder: HostFolder, host: Host): FolderView {
  const above = dirname(folder.path)
  const parent =
    above === folder.path ? undefined : viewWithAncestors(new HostFolder(host, above), host)
  return viewOnDisk(host.decodeName(basename(folder.path)), folder, parent)
}

const NO_NAMES: readonly Named[] = []

/** A source may be readable in a folder that is not. Such a folder counts as empty. */
export async function namesOfView(folder: FolderView): Promise<readonly Named[]> {
  try {
    return await folder.names()
  } catch (error) {
    if (codeOf(error) === 'EACCES') return NO_NAMES
    throw error
  }
}

/** The entries whose names `pick` chooses. No other file is looked at. */
export async function select(
  folder: FolderView | undefined,
  pick: (names: readonly Named[]) => readonly Named[],
): Promise<readonly Entry[]> {
  return folder ? folder.entries(pick(await namesOfView(folder))) : []
}
