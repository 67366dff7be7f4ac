/** Sierra's Adventure Game Interpreter, versions 2 and 3. */
import { once } from '../../../io/memo.js'
import { counted } from '../../../io/words.js'
import { numberedName } from '../../common/numbered.js'
import {
  type Context,
  type FileEntry,
  type FolderEntry,
  type Format,
  type Game,
  type Log,
  type Neighbours,
  type Sibling,
  TALL_PIXELS,
} from '../../format.js'
import { audit, strayVolumes } from './audit.js'
import { MACHINES, paletteOfMachine } from './colours.js'
import { Container, type Resource } from './container.js'
import { filesOf, type Kind, KINDS, layoutsIn } from './layout.js'
import { pictureSiblings } from './picture.js'
import { Program } from './program.js'
import { paletteFilesIn, roomPalette, swatchSiblings } from './room-palettes.js'
import { soundSiblings } from './sound.js'
import type { Location } from './tables.js'
import { Texts } from './texts.js'
import { viewSiblings } from './view.js'

type Decoder = (resource: Resource, log: Log) => Promise<Sibling[]>

/** Such entries are stale. */
async function soundsThatAreViews({ tables }: Container, log: Log): Promise<Set<Location>> {
  const views = tables[KINDS.indexOf('view')] ?? []
  const sounds = tables[KINDS.indexOf('sound')] ?? []
  const placeOf = ({ volume, offset }: Location): string => `${volume}/${offset}`
  const places = new Set(views.map(placeOf))
  const stale = sounds.filter(sound => places.has(placeOf(sound)))
  if (stale.length > 0) {
    log
      .about('sound')
      .note(
        `${counted(stale.length, 'entry points', 'entries point')} at views, and get no siblings`,
      )
  }
  return new Set(stale)
}

function gameOf(container: Container, folder: Neighbours, context: Context): Game {
  const { version } = container.layout
  const program = new Program(container)
  const texts = new Texts(container, program, folder, context)
  const palette = paletteOfMachine(context.machine)
  const paletteFiles = paletteFilesIn(folder)
  const repeatedViews = once(() => soundsThatAreViews(container, context.log))
  const decoders: Record<Kind, Decoder> = {
    logic: (resource, log) => texts.logicSiblings(resource, log),
    async picture({ bytes, location }) {
      const room = context.machine
        ? undefined
        : await roomPalette(location.number, paletteFiles, program)
      return pictureSiblings(
        bytes,
        version,
        room?.palette ?? palette,
        room ? [room.file] : [],
        context.store,
      )
    },
    view: async ({ bytes, location }, log) =>
      viewSiblings(
        bytes,
        location.number,
        palette,
        (await texts.dialect()).decode,
        context.store,
        log,
      ),
    sound: async ({ bytes, location }, log) =>
      (await repeatedViews()).has(location) ? [] : soundSiblings(bytes, context.store, log),
  }
  const audited = once(() => audit(container, program, context.log))

  function fileOf(kind: Kind, resource: Resource): FileEntry {
    const { bytes, location } = resource
    const lender = container.borrowed.get(location.volume)?.file
    const siblings = (log: Log): Promise<Sibling[]> => decoders[kind](resource, log)
    return {
      type: 'file',
      name: numberedName(location.number),
      bytes,
      numbered: true,
      siblings,
      dependsOn: lender && [lender],
    }
  }

  const folders = KINDS.map((kind): FolderEntry => ({
    type: 'folder',
    name: kind,
    async list() {
      await audited()
      return [...(await container.resources())[kind].values()].flatMap(found =>
        'bytes' in found ? fileOf(kind, found) : [],
      )
    },
  }))
  const summary = `a Sierra AGI v${version} game`
  if (!container.isLive) return { summary, folders: [], siblings: new Map(), audit: audited }
  const siblings = texts.fileSiblings()
  for (const file of paletteFiles.values()) siblings.set(file, () => swatchSiblings(file))
  return { summary, folders, siblings, audit: audited }
}

function volumeFiles(folder: Neighbours): FileEntry[] {
  return folder.matching(/^\w{0,5}vol\.\d\d?$/i)
}

/** With no resource to prove it, a directory counts only if it is all there, and has a logic 0. */
function isWholeDirectory({ layout, tables }: Container): boolean {
  return layout.directories.every(Boolean) && tables[0]![0]?.number === 0
}

async function open(folder: Neighbours, context: Context): Promise<Game | undefined> {
  let lifeless: Container | undefined
  for (const layout of layoutsIn(folder)) {
    const container = await Container.open(layout, context)
    if (container?.isLive) return gameOf(container, folder, context)
    if (container && isWholeDirectory(container)) lifeless ??= container
  }
  return lifeless ? gameOf(lifeless, folder, context) : strayVolumes(volumeFiles(folder), context)
}

function members(folder: Neighbours): FileEntry[] {
  const layouts = layoutsIn(folder)
  return layouts.length > 0 ? layouts.flatMap(filesOf) : volumeFiles(folder)
}

export const agi: Format = {
  name: 'agi',
  title: 'a Sierra AGI game',
  pixelShape: TALL_PIXELS,
  screenFolder: 'picture',
  roomFolders: ['logic'],
  wordLists: /\/words\.tok/i,
  machines: Object.keys(MACHINES),
  files: [],
  game: { members, open },
}
