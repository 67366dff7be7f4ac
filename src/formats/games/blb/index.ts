/** The Neverhood's BLB archives. */
import type { RetroError } from '../../../io/errors.js'
import { once } from '../../../io/memo.js'
import { addTo } from '../../../io/numbers.js'
import { holdsText } from '../../../io/reader.js'
import { unreadable } from '../../../io/source.js'
import { endsAt } from '../../common/padding.js'
import { withEntryCount } from '../../common/summary.js'
import {
  type Archive,
  type Context,
  type FileEntry,
  type FolderEntry,
  type Format,
  type Log,
  reject,
  Score,
  type Sibling,
} from '../../format.js'
import {
  type BlbArchive,
  fileNameOf,
  folderNameOf,
  hasMagic,
  readHeader,
  type Resource,
  Type,
} from './archive.js'
import { archiveOf, IdSpace } from './id-space.js'
import { PaletteSearch } from './palette-search.js'
import { siblingsOf } from './siblings.js'
import { NHC_MAGIC, readTranslation } from './translation.js'

interface Member {
  entry: Resource
  payload: Resource | RetroError
}

/** Links to nothing stay in the folder of their own type. */
async function membersByType(
  resources: readonly Resource[],
  ids: () => Promise<IdSpace>,
): Promise<Map<number, Member[]>> {
  const byType = new Map<number, Member[]>()
  for (const entry of resources) {
    const payload = entry.linkTarget === undefined ? entry : (await ids()).follow(entry)
    const { type } = payload instanceof Error ? entry : payload
    addTo(byType, type, { entry, payload })
  }
  return byType
}

function contentsOf(
  archive: () => Promise<BlbArchive>,
  ids: () => Promise<IdSpace>,
  context: Context,
): Omit<Archive, 'summary'> {
  const palettes = new PaletteSearch(ids, context)

  function fileFor(type: number, { entry, payload }: Member): FileEntry {
    const name = fileNameOf(entry.id, type)
    if (payload instanceof Error) return { type: 'file', name, bytes: unreadable(0, payload) }
    const dependsOn = payload.archive === entry.archive ? undefined : [payload.archive.file]
    const { bytes } = payload
    if (type === Type.video) {
      return {
        type: 'file',
        name,
        bytes,
        numbered: true,
        dependsOn,
        holds: 'smacker',
        playable: true,
      }
    }
    const siblings = (log: Log): Promise<Sibling[]> =>
      siblingsOf(entry, payload, palettes, context, log)
    return { type: 'file', name, bytes, numbered: true, dependsOn, siblings }
  }
  const folderFor = ([type, members]: [number, Member[]]): FolderEntry => ({
    type: 'folder',
    name: folderNameOf(type, members[0]!.entry.archive.isOverlay),
    heldEntries: members.length,
    // The first of two equal names keeps it, and that should be the newer.
    list: async () =>
      members
        .toSorted((a, b) => a.entry.id - b.entry.id || b.entry.timestamp - a.entry.timestamp)
        .map(member => fileFor(type, member)),
  })

  return {
    list: async () => [...(await membersByType((await archive()).resources, ids))].map(folderFor),
    async audit() {
      for (const link of (await archive()).resources.filter(
        entry => entry.linkTarget !== undefined,
      )) {
        const end = (await ids()).follow(link)
        if (end instanceof Error) {
          context.log
            .about(folderNameOf(link.type))
            .about(fileNameOf(link.id, link.type))
            .fault(end)
        }
      }
    },
    hasPalette: async id => (await palettes.named(id)) !== undefined,
  }
}

async function openTranslation(file: FileEntry, context: Context): Promise<Archive> {
  const archive = await readTranslation(file, context)
  return {
    summary: withEntryCount('a Neverhood translation', archive.count),
    ...contentsOf(
      async () => archive,
      once(() => IdSpace.beneath(archive, context)),
      context,
    ),
  }
}

async function open(file: FileEntry, context: Context): Promise<Archive> {
  const { count, declaredSize } = await readHeader(file.bytes)
  const { size } = file.bytes
  if (size < declaredSize) {
    context.log.note(
      `cut short: it has ${size} of its ${declaredSize} bytes, and entries past the cut cannot be read`,
    )
  }
  if (size > declaredSize && !(await endsAt(file.bytes, declaredSize))) {
    context.log.note(`it has ${size} bytes, and its header says ${declaredSize}`)
  }

  return {
    summary: withEntryCount('a Neverhood BLB archive', count),
    ...contentsOf(
      () => archiveOf(file, context),
      once(() => IdSpace.around(file, context)),
      context,
    ),
  }
}

export const blb: Format = {
  name: 'blb',
  title: 'The Neverhood',
  paletteIds: /^[0-9a-f]{8}$/i,
  linkedArchives: /\.blb$/i,
  screenFolder: 'bitmaps',
  files: [
    {
      probe: ({ head }) =>
        hasMagic(head) ? { score: Score.magic } : reject('it lacks the magic number of a BLB'),
      open,
    },
    {
      probe: ({ head }) =>
        holdsText(head, NHC_MAGIC) ? { score: Score.magic } : reject('nor is it a translation'),
      open: openTranslation,
    },
  ],
}
