/** Decides what the root of the tree shows. */
import { realpath, stat } from 'node:fs/promises'
import { basename, dirname } from 'node:path'
import { foreignKind } from '../formats/foreign.js'
import {
  type Archive,
  type Attributes,
  type Audit,
  type Context,
  type FileEntry,
  type FolderEntry,
  type Format,
  HEAD_BYTES,
} from '../formats/format.js'
import { causeOf, RetroError } from '../io/errors.js'
import { readStart } from '../io/source.js'
import { borrowing, inherited } from './attributes.js'
import type { Folder } from './directory.js'
import type { Disk } from './disk/disk.js'
import type { Edition } from './following/edition.js'
import { forFormats } from './neighbours.js'
import type { Place } from './place.js'
import { type Choice, recognise } from './recognise.js'
import type { Position, Services } from './services.js'
import { type Lineage, lineageAbove } from './sets/lineage.js'
import { contextOf, Surroundings } from './surroundings.js'
import type { Examined } from './survey.js'

export interface Root extends Archive, Folder {
  name: string
  attributes: Attributes
  /** Its lineage is the parent's. */
  position: Position
  /** The source file's, or 0 for a folder. */
  size: number
}

export interface Source {
  entry: FileEntry | FolderEntry
  /** The folder that it lies in. */
  folder: FolderEntry
  lineage: Lineage
}

export function folderRoot(
  folder: FolderEntry,
  place: Place,
  edition: Edition,
  parent?: Lineage,
): Root {
  const position = { path: '', place, nesting: 0, lineage: parent, edition }
  return { ...folder, summary: 'a folder', attributes: folder.attributes!, position, size: 0 }
}

export async function findSource(given: string, disk: Disk): Promise<Source> {
  try {
    const path = await realpath(given)
    const stats = await stat(path)
    const lineage = lineageAbove(dirname(path), disk)
    const folder = disk.folder(lineage.name, Buffer.from(dirname(path)), await stat(dirname(path)))
    if (stats.isDirectory()) {
      return { entry: disk.folder(basename(path), Buffer.from(path), stats), folder, lineage }
    }
    if (!stats.isFile()) throw new RetroError('ESOURCE', 'it is neither a file nor a folder')
    return { entry: disk.file(basename(path), Buffer.from(path), stats), folder, lineage }
  } catch (error) {
    throw unreadableSource(error)
  }
}

function unreadableSource(error: unknown): RetroError {
  return new RetroError(
    'ESOURCE',
    `cannot be read: ${causeOf(error)}; check the path and its permissions`,
  )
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
  { formats, named }: Choice,
  reasons: readonly string[],
): Promise<RetroError> {
  const kind = !named && foreignKind(name, await readStart(bytes, HEAD_BYTES), bytes.size)
  if (kind) {
    return new RetroError('EFORMAT', `format not recognised: it is ${kind}, which is not read`)
  }
  const cause = named
    ? `not in the format ${named.name}: ${reasons.join('; ') || 'no such game lies here'}; try without --format`
    : `format not recognised: its content is none of ${formats.map(format => format.name).join(', ')}; --format NAME tells why not`
  return new RetroError('EFORMAT', cause)
}

/** `place` names the source as the user gave it. */
export async function rootOf(
  { entry, folder, lineage }: Source,
  place: Place,
  choice: Choice,
  services: Services,
  edition: Edition,
): Promise<Root> {
  await (entry.type === 'file' ? readStart(entry.bytes, 1) : entry.list(() => false)).catch(
    (error: unknown) => Promise.reject(unreadableSource(error)),
  )
  if (entry.type === 'folder') return folderRoot(entry, place, edition, lineage)

  const around = { lineage, nesting: 0 }
  const surroundings = new Surroundings(around, services, edition)
  const context = contextOf(around, services, edition, place, () => surroundings)
  const file = forFormats(entry, entry.attributes!)
  const recognition = await recognise(file, choice, () => context)
  const { opened, subject } = recognition
  if (!opened) {
    if (!(await belongsToGame(file, choice.formats, context))) {
      throw await unrecognised(file, choice, recognition.reasons)
    }
    return folderRoot(folder, place.parentFolder(), edition, lineage.parent)
  }
  const common = {
    name: entry.name,
    attributes: inherited(file.attributes!, true),
    size: file.bytes.size,
  }
  const position = { path: '', place, nesting: 1, lineage, edition }
  if ('list' in opened) {
    const audit: Audit = async () => opened.audit?.(place.parentFolder())
    return {
      ...opened,
      ...common,
      subject,
      audit,
      attributes: borrowing(common.attributes, opened.dependsOn),
      position,
    }
  }

  // Read now, so that a broken header is an error and not a mount of one raw file.
  const siblings = await opened.siblings(place)
  const list = async (): Promise<Examined<FileEntry>[]> => [
    { ...entry, subject, playable: opened.playable, siblings: async () => siblings },
  ]
  return {
    summary: opened.summary,
    list,
    ...common,
    position: { ...position, place: place.parentFolder(), nesting: 0 },
  }
}
