/** Decides what the top of the tree shows, going by what the source is. */
import { realpath, stat } from 'node:fs/promises'
import { basename, dirname } from 'node:path'
import { type FolderView, viewWithAncestors } from '../detect/folder-view.js'
import { Neighbourhood } from '../detect/neighbourhood.js'
import { underGameName } from '../detect/neighbours.js'
import { type Detection, type FormatChoice, recognise } from '../detect/recognise.js'
import type { ScopedLog } from '../diagnostics/log.js'
import { foreignKind } from '../formats/foreign.js'
import {
  type Archive,
  type Attributes,
  type Context,
  type FileEntry,
  type FolderEntry,
  type Format,
  HEAD_BYTES,
  type Single,
} from '../formats/format.js'
import { HostFolder, hostFolderOf, type HostName } from '../host/host-folder.js'
import { bytesOfPath, pathIn } from '../host/host-path.js'
import type { Host } from '../host/host.js'
import { attributesOnDisk, guardedByAll, inherited } from '../host/permissions.js'
import { asRetroError, causeOf, codeOf, RetroError } from '../io/errors.js'
import { readStart } from '../io/source.js'
import type { Generation } from '../watch/generation.js'
import { ROOT_INODE } from './inodes.js'
import type { DetectedFile } from './lazy-entry.js'
import type { DirectoryNode } from './nodes.js'
import type { DirectorySource, Position, Services } from './services.js'

/** The file or folder that the user named. */
export interface Source {
  name: HostName
  /** The real folder that it lies in. */
  folder: HostFolder
  view: FolderView
}

export interface Root {
  directory: DirectoryNode
  /** What was found, for people. */
  summary: string
  /** The size of a source file, or 0 for a folder. */
  size: number
  /** Set if the directory is a folder on disk. */
  folder?: HostFolder
  hasPalette?: Archive['hasPalette']
}

/** A process that has run out of descriptors or memory can read nothing, which is not the path's fault. */
export function unreadableSource(error: unknown): RetroError {
  if (['EMFILE', 'ENFILE', 'ENOMEM'].includes(codeOf(error) ?? '')) return asRetroError(error)
  return new RetroError(
    'ESOURCE',
    `cannot be read: ${causeOf(error)}; check the path and its permissions`,
  )
}

/** Looks at the source. It is `old` itself if the path still leads to the same place. */
export async function findSource(given: string, host: Host, old?: Source): Promise<Source> {
  const path = await realpath(given, 'latin1')
  let source = old
  if (!source || pathIn(source.folder.path, source.name.raw) !== path) {
    const folder = new HostFolder(host, dirname(path))
    const raw = basename(path)
    const name = { name: host.decodeName(raw), raw, entry: undefined, round: -1 }
    source = { name, folder, view: viewWithAncestors(folder, host) }
  }
  const entry = await source.folder.entry(source.name)
  if (!entry) throw new RetroError('ESOURCE', 'it is neither a file nor a folder')
  if (entry.failure) throw entry.failure
  return source
}

/** Makes roots that belong to one generation. */
export class RootOpener {
  constructor(
    private readonly services: Services,
    /** It names the source as the user gave it. */
    private readonly log: ScopedLog,
    private readonly generation: Generation,
  ) {}

  ofFolder(folder: FolderEntry, above?: FolderView, log = this.log): Root {
    const directory = this.directory(folder.name, folder.attributes!, folder, {
      log,
      above,
      nesting: 0,
    })
    return { directory, summary: 'a folder', size: 0, folder: hostFolderOf(folder) }
  }

  async ofSource({ name, folder, view }: Source, choice: FormatChoice): Promise<Root> {
    const { log, generation } = this
    const entry = name.entry as FileEntry | FolderEntry
    try {
      await (entry.type === 'file' ? readStart(entry.bytes, 1) : hostFolderOf(entry)!.names())
    } catch (error) {
      throw unreadableSource(error)
    }
    if (entry.type === 'folder') return this.ofFolder(entry, view)

    const neighbourhood = new Neighbourhood(view, 0, this.services, generation)
    const context = neighbourhood.contextFor(generation, log)
    const file = underGameName(entry)
    const found = await recognise(file, choice, () => context)
    if (found.opened) return this.ofFile(entry, found.opened, found.detection, view)
    const ofFolder = neighbourhood.contextFor(generation, log.parentFolder())
    if (!(await belongsToGame(file, choice.formats, ofFolder))) {
      throw await unrecognised(file, choice, found.reasons)
    }
    const attributes = attributesOnDisk(await stat(bytesOfPath(folder.path)))
    return this.ofFolder(folder.asEntry(view.name, attributes), view.parent, log.parentFolder())
  }

  private async ofFile(
    file: FileEntry,
    opened: Archive | Single,
    detection: Detection,
    above: FolderView,
  ): Promise<Root> {
    const { log } = this
    const attributes = inherited(file.attributes!, true)
    const facts = { summary: opened.summary, size: file.bytes.size }
    if ('list' in opened) {
      const source = {
        ...opened,
        detection,
        audit: opened.audit?.bind(undefined, log.parentFolder()),
      }
      const guardedAttributes = guardedByAll(attributes, opened.dependsOn)
      const directory = this.directory(file.name, guardedAttributes, source, {
        log,
        above,
        nesting: 1,
      })
      return { ...facts, directory, hasPalette: opened.hasPalette }
    }
    // The header is read now, so that a broken one is an error and not a mount of one raw file.
    const siblings = await opened.siblings(log)
    const only: DetectedFile = {
      ...file,
      detection,
      playable: opened.playable,
      siblings: async () => siblings,
    }
    const where = { log: log.parentFolder(), above, nesting: 0 }
    return {
      ...facts,
      directory: this.directory(file.name, attributes, { list: async () => [only] }, where),
    }
  }

  private directory(
    name: string,
    attributes: Attributes,
    source: DirectorySource,
    where: Pick<Position, 'log' | 'above' | 'nesting'>,
  ): DirectoryNode {
    const { services, generation } = this
    const identity = { name, inode: ROOT_INODE, attributes, version: generation.version }
    return services.createDirectory(identity, source, { ...where, path: '', generation })
  }
}

async function belongsToGame(
  file: FileEntry,
  formats: readonly Format[],
  context: Context,
): Promise<boolean> {
  const neighbours = await context.neighbours()
  for (const { game } of formats) {
    const isMember = game?.members(neighbours).some(member => member.name === file.name)
    if (isMember && (await game?.open(neighbours, context))) return true
  }
  return false
}

async function unrecognised(
  { name, bytes }: FileEntry,
  { formats, named }: FormatChoice,
  reasons: readonly string[],
): Promise<RetroError> {
  if (named) {
    const why = reasons.join('; ') || 'no such game lies here'
    return new RetroError(
      'EFORMAT',
      `not in the format ${named.name}: ${why}; try without --format`,
    )
  }
  const kind = foreignKind(name, await readStart(bytes, HEAD_BYTES), bytes.size)
  const names = formats.map(format => format.name).join(', ')
  const why = kind
    ? `it is ${kind}, which is not read`
    : `its content is none of ${names}; --format NAME tells why not`
  return new RetroError('EFORMAT', `format not recognised: ${why}`)
}
