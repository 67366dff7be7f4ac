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
}

export function viewOnDisk(
  name: string,
  folder: HostFolder,
  parent: FolderView | undefined,
): FolderView {
  const entries = (names: readonly HostName[]): Promise<Entry[]> => folder.entries(names)
  return { name, parent, isOnDisk: true, names: folder.names, entries }
}

/** `entries` have their attributes already. */
export function viewInArchive(
  name: string,
  entries: readonly Entry[],
  parent: FolderView | undefined,
): FolderView {
  return { name, parent, isOnDisk: false, names: () => entries, entries: (some: Entry[]) => some }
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
export async function namesOfView(folder: FolderView | undefined): Promise<readonly Named[]> {
  try {
    return (await folder?.names()) ?? NO_NAMES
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
