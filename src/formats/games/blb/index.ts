/** The Neverhood's BLB archives. */
import type { RetroError } from '../../../io/errors.js'
import { addTo } from '../../../io/numbers.js'
import { unreadable } from '../../../io/source.js'
import { once } from '../../../io/tasks.js'
import { endsAt } from '../../common/padding.js'
import { withEntryCount } from '../../common/summary.js'
import {
  type Archive,
  type Context,
  type FileEntry,
  type FolderEntry,
  type Format,
  reject,
  Score,
  type Sibling,
} from '../../format.js'
import { fileNameOf, folderNameOf, hasMagic, readHeader, type Resource } from './archive.js'
import { archiveOf, IdSpace } from './id-space.js'
import { PaletteSearch } from './palette-search.js'
import { siblingsOf } from './siblings.js'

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

  const ids = once(() => IdSpace.around(file, context))
  const palettes = new PaletteSearch(ids, context)

  const fileFor = (type: number, { entry, payload }: Member): FileEntry => {
    const name = fileNameOf(entry.id, type)
    if (payload instanceof Error) return { type: 'file', name, bytes: unreadable(0, payload) }
    const siblings = (): Promise<Sibling[]> => siblingsOf(entry, payload, palettes, context)
    const borrows = payload.archive === entry.archive ? undefined : [payload.archive.file]
    return { type: 'file', name, bytes: payload.bytes, numbered: true, siblings, borrows }
  }
  const folderFor = ([type, members]: [number, Member[]]): FolderEntry => ({
    type: 'folder',
    name: folderNameOf(type),
    // The first of two equal names keeps it, and that should be the newer.
    list: async () =>
      members
        .toSorted((a, b) => a.entry.id - b.entry.id || b.entry.timestamp - a.entry.timestamp)
        .map(member => fileFor(type, member)),
  })

  return {
    summary: withEntryCount('a Neverhood BLB archive', count),
    list: async () =>
      [...(await membersByType((await archiveOf(file, context)).resources, ids))].map(folderFor),
    async audit() {
      const links = (await archiveOf(file, context)).resources.filter(
        entry => entry.linkTarget !== undefined,
      )
      for (const link of links) {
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

export const blb: Format = {
  name: 'blb',
  title: 'The Neverhood',
  files: [
    {
      probe: ({ head }) =>
        hasMagic(head) ? { score: Score.magic } : reject('it lacks the magic number of a BLB'),
      open,
    },
  ],
}
