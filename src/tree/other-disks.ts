/** Opens what may be the other disks of a folder's set. */
import type { Attributes, Context, Entry, FolderEntry, Neighbours } from '../formats/format.js'
import { unlessDamaged } from '../io/errors.js'
import { limits } from '../io/limits.js'
import { perKey } from '../io/tasks.js'
import { attributesOf, guarded, inherited } from './attributes.js'
import { diskNameOf } from './disk-names.js'
import type { Lineage } from './lineage.js'
import { forFormats, neighboursAmong } from './neighbours.js'
import { Place } from './place.js'
import { recognise } from './recognise.js'
import type { Services } from './services.js'

/** A game in a subfolder of an image in a folder in a ZIP is this far below the ZIP. */
const MOST_LEVELS = 5
const MOST_CANDIDATES = 40
const MOST_FOLDERS = 64
/** An image lies alone in its ZIP, or with a few notes. Among more files, none is opened. */
const MOST_FILES_BESIDE_IMAGE = 6

/** Damage on another disk is reported when that is visited, or when what is borrowed is read. */
const UNHEARD = new Place(() => {}, '')

async function asFolder(
  entry: Entry,
  services: Services,
  nesting: number,
): Promise<Pick<FolderEntry, 'list'> | undefined> {
  if (entry.type !== 'file') return entry.type === 'folder' ? entry : undefined
  if (nesting >= limits.nesting.most) return undefined
  const context: Context = {
    ...services.decoding,
    log: UNHEARD,
    isOneOfSet: true,
    nesting,
    neighbours: async () => neighboursAmong([]),
    otherDisks: async () => [],
    foldersAbove: async () => [],
  }
  const { opened } = await recognise(
    entry,
    { formats: services.formats.filter(format => format.container) },
    context,
  )
  return opened && 'list' in opened ? opened : undefined
}

/** The folders of one disk, from the top down. Its files are closed to whoever may not reach them. */
const foldersOf = perKey(
  async (disk: Entry, services: Services, nesting: number): Promise<Neighbours[]> => {
    const folders: Neighbours[] = []
    const pending = [{ entry: disk, level: 1, nesting, gates: [] as Attributes[] }]
    for (const { entry, level, nesting, gates } of pending) {
      const entries = await unlessDamaged(async () =>
        (await asFolder(entry, services, nesting))?.list(),
      )
      if (!entries || !entry.attributes) continue
      const own = entry.type === 'file' ? inherited(entry.attributes, true) : entry.attributes
      const way = [...gates, own]
      const inside = entries.map(each => ({ ...each, attributes: attributesOf(each, own) }))
      const files = inside.filter(each => each.type === 'file')
      const reached = (attributes: Attributes): Attributes =>
        way.reduce((result, gate) => guarded(result, gate, 'enter'), attributes)
      folders.push(neighboursAmong(files.map(file => forFormats(file, reached(file.attributes)))))
      for (const each of level < MOST_LEVELS ? inside : []) {
        if (
          pending.length < MOST_FOLDERS &&
          (each.type === 'folder' || files.length <= MOST_FILES_BESIDE_IMAGE)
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
  },
)

/** Disks with the same tags come first, and then those with the fewest. */
async function candidatesBeside({ name, parent }: Lineage): Promise<Entry[]> {
  const own = diskNameOf(name)
  const entries = own && (await unlessDamaged(() => parent?.disksOf(own.set)))
  if (!own || !entries) return []
  const distance = (entry: Entry): number =>
    diskNameOf(entry.name)!.edition === own.edition ? 0 : entry.name.length
  return entries
    .filter(entry => diskNameOf(entry.name)!.disk !== own.disk)
    .sort((a, b) => distance(a) - distance(b))
    .slice(0, MOST_CANDIDATES)
}

export function isOneOfSet(folder: Lineage | undefined, levels = MOST_LEVELS): boolean {
  if (!folder || levels === 0) return false
  return (
    /dis[ck][ _#.-]*(\d|[a-h]\b)(?!\d*\s*of\s*1\b)/i.test(folder.name) ||
    isOneOfSet(folder.parent, levels - 1)
  )
}

export async function otherDisksOf(
  folder: Lineage | undefined,
  services: Services,
  nesting: number,
): Promise<Neighbours[]> {
  const folders: Neighbours[] = []
  for (let level = 0; folder && level < MOST_LEVELS; level++, folder = folder.parent) {
    for (const disk of await candidatesBeside(folder)) {
      folders.push(...(await foldersOf(disk, services, nesting)))
    }
  }
  return folders
}
