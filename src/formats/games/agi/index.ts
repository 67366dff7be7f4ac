/** Sierra's Adventure Game Interpreter, versions 2 and 3. */
import { RetroError } from '../../../io/errors.js'
import { decimal } from '../../../io/numbers.js'
import { unreadable } from '../../../io/source.js'
import { mapInTurn } from '../../../io/tasks.js'
import type {
  Context,
  FileEntry,
  FolderEntry,
  Format,
  Game,
  Log,
  Neighbours,
  Sibling,
} from '../../format.js'
import { Container, type Resource } from './container.js'
import { filesOf, type Kind, KINDS, layoutsIn } from './layout.js'
import { pictureSiblings } from './picture.js'
import { soundSiblings } from './sound.js'
import type { Location } from './tables.js'
import { Texts } from './texts.js'
import { viewSiblings } from './view.js'

function gameOf(container: Container, folder: Neighbours, context: Context): Game {
  const { version } = container.layout
  const texts = new Texts(container, folder, context.encoding)
  const decoders: Record<
    Kind,
    (resource: Resource, number: number, log: Log) => Promise<Sibling[]>
  > = {
    logic: resource => texts.logicSiblings(resource),
    picture: ({ bytes }) => pictureSiblings(bytes, version),
    view: async ({ bytes }, number, log) =>
      viewSiblings(bytes, number, (await texts.dialect()).decode, log),
    sound: ({ bytes }, _, log) => soundSiblings(bytes, log),
  }

  async function filesAt(kind: Kind, location: Location): Promise<FileEntry[]> {
    const name = `${decimal(location.number, 3)}.bin`
    let resource: Resource | string
    try {
      resource = await container.resourceAt(location)
    } catch (error) {
      if (!(error instanceof RetroError)) throw error
      return [{ type: 'file', name, bytes: unreadable(0, error) }]
    }
    if (typeof resource === 'string') {
      context.log.about(kind).about(name).note(`left out: ${resource}`)
      return []
    }
    const siblings = (log: Log): Promise<Sibling[]> =>
      decoders[kind](resource, location.number, log)
    const lender = container.borrowed.get(location.volume)?.file
    return [
      {
        type: 'file',
        name,
        bytes: resource.bytes,
        numbered: true,
        siblings,
        borrows: lender && [lender],
      },
    ]
  }

  const folders = KINDS.map((kind, index): FolderEntry => ({
    type: 'folder',
    name: kind,
    list: async () =>
      (await mapInTurn(container.tables[index]!, location => filesAt(kind, location))).flat(),
  }))
  return { summary: `a Sierra AGI v${version} game`, folders, siblings: texts.fileSiblings() }
}

async function open(folder: Neighbours, context: Context): Promise<Game | undefined> {
  for (const layout of layoutsIn(folder)) {
    const container = await Container.open(layout, context)
    if (container) return gameOf(container, folder, context)
  }
  return undefined
}

export const agi: Format = {
  name: 'agi',
  files: [],
  game: { members: folder => layoutsIn(folder).flatMap(filesOf), open },
}
