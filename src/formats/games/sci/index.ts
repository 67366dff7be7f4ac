/** Sierra's Creative Interpreter for DOS: SCI0, SCI01, SCI1 and SCI1.1. */
import { weakly } from '../../../io/memo.js'
import { numberedName } from '../../common/numbered.js'
import {
  type Context,
  type FileEntry,
  type FolderEntry,
  type Format,
  type Game,
  type Log,
  type Neighbours,
  TALL_PIXELS,
} from '../../format.js'
import { Recordings, withoutTwins } from './audio.js'
import { auditResources, strayVolumes } from './audit.js'
import { readResources, type Resources } from './resources.js'
import { Decoders } from './siblings.js'
import { folderOfType, Type } from './types.js'
import { MAIN_MAP } from './volumes.js'

const MAPS = /^(resource|message)\.map$/i
const VOLUMES = /^resource\.(\d{3}|p\d\d|msg)$/i

/** All that is known of a game. A large collection cannot keep it for each, so it is read again when it is needed. */
interface Opened {
  resources: Resources
  recordings: Recordings
  decoders: Decoders
}

async function read(folder: Neighbours, context: Context): Promise<Opened | undefined> {
  const resources = await readResources(folder, context)
  return (
    resources && {
      resources,
      recordings: await Recordings.of(resources, folder, context),
      decoders: new Decoders(resources, context),
    }
  )
}

async function filesOfType(type: number, opened: Opened): Promise<FileEntry[]> {
  const own = opened.resources.ofType(type).map((resource): FileEntry => ({
    type: 'file',
    name: numberedName(resource.number),
    bytes: resource.bytes,
    numbered: true,
    dependsOn: resource.dependsOn,
    siblings: log => opened.decoders.siblingsOf(resource, log),
  }))
  return type === Type.audio ? withoutTwins([...own, ...(await opened.recordings.effects())]) : own
}

/** Map A and the early methods are also those of SCI01. */
function generationOf({ packing }: Resources): string {
  if (packing.isExact) return 'SCI1.1'
  return packing.isLate ? 'SCI1' : 'SCI0 or SCI01'
}

function gameOf(
  summary: string,
  types: readonly number[],
  hasSpeech: boolean,
  opened: () => Promise<Opened>,
): Game {
  const folders = types.map((type): FolderEntry => ({
    type: 'folder',
    name: folderOfType(type),
    list: async () => filesOfType(type, await opened()),
  }))
  if (hasSpeech) {
    folders.push({
      type: 'folder',
      name: 'speech',
      list: async () => (await opened()).recordings.speech(),
    })
  }
  async function audit(log: Log): Promise<void> {
    const { resources, recordings } = await opened()
    auditResources(resources, log)
    recordings.audit(log)
  }
  return { summary, folders, siblings: new Map(), audit }
}

async function open(folder: Neighbours, context: Context): Promise<Game | undefined> {
  const first = await read(folder, context)
  if (!first) {
    return folder.find(MAIN_MAP.name) ? undefined : strayVolumes(folder.matching(VOLUMES), context)
  }
  const { resources, recordings } = first
  const types = new Set([...resources.types, ...(recordings.hasEffects ? [Type.audio] : [])])
  const opened = weakly(async () => (await read(folder, context))!, first)
  return gameOf(
    `a Sierra ${generationOf(resources)} game`,
    [...types],
    recordings.speech().length > 0,
    opened,
  )
}

export const sci: Format = {
  name: 'sci',
  title: 'a Sierra SCI game',
  pixelShape: TALL_PIXELS,
  screenFolder: 'picture',
  roomFolders: ['text', 'message', 'script', 'heap'],
  wordLists: /^vocab\//,
  files: [],
  game: { members: folder => [...folder.matching(MAPS), ...folder.matching(VOLUMES)], open },
}
