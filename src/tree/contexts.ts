/** What the formats may ask about a file's surroundings. */
import type {
  Attributes,
  Context,
  Entry,
  FileEntry,
  Log,
  Neighbours,
  Sibling,
} from '../formats/format.js'
import { unlessDamaged } from '../io/errors.js'
import { mapInTurn, once } from '../io/tasks.js'
import { attributesOf, guarded } from './attributes.js'
import type { Lineage } from './lineage.js'
import { forFormats, neighboursAmong } from './neighbours.js'
import { isOneOfSet, otherDisksOf } from './other-disks.js'
import { recognise } from './recognise.js'
import type { Services } from './services.js'

async function filesOf(
  list: () => Promise<Entry[]>,
  folder: Attributes | undefined,
): Promise<Neighbours> {
  // A source may be readable in a folder that is not. It then has no neighbours.
  const files = ((await unlessDamaged(list)) ?? []).filter(entry => entry.type === 'file')
  return neighboursAmong(
    files.map(file => {
      const attributes = attributesOf(file, folder ?? file.attributes!)
      return forFormats(file, folder ? guarded(attributes, folder, 'enter') : attributes)
    }),
  )
}

async function foldersAbove(above: Lineage | undefined, subfolder: string): Promise<Neighbours[]> {
  if (!above) return []
  const isWanted = (name: string): boolean => name.toLowerCase() === subfolder.toLowerCase()
  const beside = (await unlessDamaged(() => above.entries(isWanted))) ?? []
  const folders = beside.filter(entry => entry.type === 'folder')
  return [
    await filesOf(() => above.entries(() => true), undefined),
    ...(await mapInTurn(folders, folder => filesOf(folder.list, folder.attributes))),
  ]
}

/** For the files of one folder. Without `neighbours`, they are listed when first wanted. */
export function surroundingsIn(
  lineage: Lineage | undefined,
  services: Services,
  nesting: number,
  neighbours?: Neighbours,
): Omit<Context, 'log'> {
  return {
    ...services.decoding,
    nesting,
    isOneOfSet: isOneOfSet(lineage),
    neighbours: once(
      async () =>
        neighbours ?? filesOf(async () => (await lineage?.entries(() => true)) ?? [], undefined),
    ),
    otherDisks: once(() => otherDisksOf(lineage, services, nesting)),
    foldersAbove: subfolder => foldersAbove(lineage?.parent, subfolder),
  }
}

/** Gives an archive's entry the siblings of the format that it holds, if that is in play. */
export function withHeldSiblings(file: FileEntry, services: Services, nesting: number): FileEntry {
  const named = services.formats.find(format => format.name === file.holds)
  if (!named) return file
  async function siblings(log: Log): Promise<Sibling[]> {
    const context = { ...surroundingsIn(undefined, services, nesting), log }
    const found = await recognise(file, { formats: [named!], named }, context)
    if (!found.opened) log.note(`it is offered raw only: ${found.reasons.join('; ')}`)
    return found.opened && 'siblings' in found.opened ? found.opened.siblings(log) : []
  }
  return { ...file, siblings }
}
