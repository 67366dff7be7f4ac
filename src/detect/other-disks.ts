/** Finds and opens what may be the other disks of a folder's set. */
import type {
  Archive,
  Attributes,
  Entry,
  FileEntry,
  FolderEntry,
  Neighbours,
} from '../formats/format.js'
import { attributesOf, guarded, inherited } from '../host/permissions.js'
import { asRetroError, unlessDamaged } from '../io/errors.js'
import { limits } from '../io/limits.js'
import { perKey } from '../io/memo.js'
import { diskNamesOf, otherDisksAmong } from './disk-names.js'
import { type FolderView, select } from './folder-view.js'
import { neighboursAmong } from './neighbours.js'

/** A game in a subfolder of an image in a folder in a ZIP is this far below the ZIP. */
const MAX_LEVELS = 5
const MAX_CANDIDATES = 40
const MAX_FOLDERS = 64
/** An image lies alone in its ZIP, or with a few notes. Among more files, none is opened. */
const MAX_FILES_BESIDE_IMAGE = 6
const CALLED_A_DISK = /dis[ck][ _#.-]*(\d|[a-h]\b)(?!\d*\s*of\s*1\b)/i

/** The folder and those above it, as far as their names could be those of disks. */
export function disksAbove(folder: FolderView | undefined, levels = MAX_LEVELS): FolderView[] {
  if (!folder || levels === 0) return []
  return [
    ...(diskNamesOf(folder.name).length > 0 ? [folder] : []),
    ...disksAbove(folder.parent, levels - 1),
  ]
}

export const isOneOfSet = perKey((folder: FolderView) =>
  disksAbove(folder).some(({ name }) => CALLED_A_DISK.test(name)),
)

/** What may be the other disks of a disk's set, going by names. */
export function candidatesBeside({ name, parent }: FolderView): Promise<readonly Entry[]> {
  return select(parent, names => otherDisksAmong(names, name).slice(0, MAX_CANDIDATES))
}

/** A folder that is damaged, or may not be read, counts as empty. */
export async function entriesOf(folder: Pick<FolderEntry, 'list'> | undefined): Promise<Entry[]> {
  const list = (): Promise<Entry[]> | undefined =>
    folder?.list().catch((error: unknown) => Promise.reject(asRetroError(error)))
  return (await unlessDamaged(list)) ?? []
}

/** The files of the last of `folders`, closed to whoever may not enter all of those. */
export function neighboursBehind(
  entries: readonly Entry[],
  folders: readonly Attributes[],
): Neighbours {
  const attributesFor = (entry: Entry): Attributes =>
    folders.reduce(
      (result, folder) => guarded(result, folder, 'enter'),
      attributesOf(entry, folders.at(-1)!),
    )
  return neighboursAmong(entries.map(entry => ({ ...entry, attributes: attributesFor(entry) })))
}

/** The folders of one disk that hold files, from the top down. */
export async function foldersOnDisk(
  disk: Entry,
  outerNesting: number,
  open: (file: FileEntry) => Promise<Archive | undefined>,
): Promise<Neighbours[]> {
  const folders: Neighbours[] = []
  const pending = [{ entry: disk, nesting: outerNesting, outer: [] as Attributes[] }]
  for (const { entry, nesting, outer } of pending) {
    if (entry.type === 'link' || nesting >= limits.nesting.max) continue
    const isImage = entry.type === 'file'
    const entries = await entriesOf(isImage ? await unlessDamaged(() => open(entry)) : entry)
    const own = attributesOf(entry, outer.at(-1) ?? disk.attributes!)
    const way = [...outer, isImage ? inherited(own, true) : own]
    const fileCount = entries.filter(each => each.type === 'file').length
    if (fileCount > 0) folders.push(neighboursBehind(entries, way))
    if (way.length >= MAX_LEVELS) continue
    const next = entries.filter(
      each => each.type === 'folder' || fileCount <= MAX_FILES_BESIDE_IMAGE,
    )
    for (const each of next.slice(0, MAX_FOLDERS - pending.length)) {
      pending.push({ entry: each, nesting: nesting + Number(isImage), outer: way })
    }
  }
  return folders
}
