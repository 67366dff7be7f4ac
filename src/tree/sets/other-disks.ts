/** Opens what may be the other disks of a folder's set. */
import type { Archive, Attributes, Entry, FileEntry, Neighbours } from '../../formats/format.js'
import { unlessDamaged } from '../../io/errors.js'
import { limits } from '../../io/limits.js'
import { mapInTurn, perKey } from '../../io/tasks.js'
import { attributesOf, guarded, inherited } from '../attributes.js'
import { forFormats, neighboursAmong } from '../neighbours.js'
import { diskNameOf } from './disk-names.js'
import type { Lineage } from './lineage.js'

/** A game in a subfolder of an image in a folder in a ZIP is this far below the ZIP. */
const MAX_LEVELS = 5
const MAX_CANDIDATES = 40
const MAX_FOLDERS = 64
/** An image lies alone in its ZIP, or with a few notes. Among more files, none is opened. */
const MAX_FILES_BESIDE_IMAGE = 6
const CALLED_A_DISK = /dis[ck][ _#.-]*(\d|[a-h]\b)(?!\d*\s*of\s*1\b)/i

type Opener = (file: FileEntry, nesting: number) => Promise<Archive | undefined>

/** The folders of one disk, from the top down. Its files are closed to whoever may not reach them. */
async function foldersOf(disk: Entry, outerNesting: number, open: Opener): Promise<Neighbours[]> {
  const folders: Neighbours[] = []
  const pending = [{ entry: disk, level: 1, nesting: outerNesting, gates: [] as Attributes[] }]
  for (const { entry, level, nesting, gates } of pending) {
    if (entry.type === 'link' || !entry.attributes || nesting >= limits.nesting.max) continue
    const entries = await unlessDamaged(async () =>
      (entry.type === 'file' ? await open(entry, nesting) : entry)?.list(),
    )
    if (!entries) continue
    const own = entry.type === 'file' ? inherited(entry.attributes, true) : entry.attributes
    const way = [...gates, own]
    const inside = entries.map(each => ({ ...each, attributes: attributesOf(each, own) }))
    const files = inside.filter(each => each.type === 'file')
    const reached = (attributes: Attributes): Attributes =>
      way.reduce((result, gate) => guarded(result, gate, 'enter'), attributes)
    folders.push(neighboursAmong(files.map(file => forFormats(file, reached(file.attributes)))))
    for (const each of level < MAX_LEVELS ? inside : []) {
      if (
        pending.length < MAX_FOLDERS &&
        (each.type === 'folder' || files.length <= MAX_FILES_BESIDE_IMAGE)
      ) {
        pending.push({
          entry: each,
          level: level + 1,
          nesting: nesting + Number(entry.type === 'file'),
          gates: way,
        })
      }
    }
  }
  return folders.filter(folder => folder.files.length > 0)
}

/** The folder and those above it that are named as disks might be. */
export function disksAbove(folder: Lineage | undefined, levels = MAX_LEVELS): Lineage[] {
  if (!folder || levels === 0) return []
  return [...(diskNameOf(folder.name) ? [folder] : []), ...disksAbove(folder.parent, levels - 1)]
}

export const isOneOfSet = perKey((folder: Lineage) =>
  disksAbove(folder).some(({ name }) => CALLED_A_DISK.test(name)),
)

/** Disks with the same tags come first, and then those with the fewest. */
export async function candidatesBeside({ name, parent }: Lineage): Promise<Entry[]> {
  const own = diskNameOf(name)!
  const distance = (entry: Entry): number =>
    diskNameOf(entry.name)!.edition === own.edition ? 0 : entry.name.length
  return ((await unlessDamaged(() => parent?.disksOf(own.set))) ?? [])
    .filter(entry => diskNameOf(entry.name)!.disk !== own.disk)
    .sort((a, b) => distance(a) - distance(b))
    .slice(0, MAX_CANDIDATES)
}

export async function otherDisksOf(
  folder: Lineage | undefined,
  nesting: number,
  open: Opener,
): Promise<Neighbours[]> {
  const candidates = await mapInTurn(disksAbove(folder), candidatesBeside)
  return (await mapInTurn(candidates.flat(), disk => foldersOf(disk, nesting, open))).flat()
}
