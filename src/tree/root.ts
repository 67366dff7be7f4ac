/** Decides what the root of the tree shows. */
import { opendir, realpath, stat } from 'node:fs/promises'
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
import { causeOf, located, RetroError } from '../io/errors.js'
import { readStart } from '../io/source.js'
import { borrowing, inherited } from './attributes.js'
import { surroundingsIn } from './contexts.js'
import type { Disk } from './disk.js'
import { type Lineage, lineageAbove } from './lineage.js'
import { forFormats } from './neighbours.js'
import type { Subject } from './nodes.js'
import type { Place } from './place.js'
import { type Choice, recognise } from './recognise.js'
import type { Services } from './services.js'
import type { Examined } from './survey.js'

export interface Root extends Archive, Pick<Lineage, 'name' | 'parent'> {
  subject?: Subject
  attributes: Attributes
  place: Place
  /** The source file's, or 0 for a folder. */
  size: number
  /** 1 if the root is itself an archive. */
  nesting: number
}

interface Source {
  entry: FileEntry | FolderEntry
  folder: FolderEntry
  /** That of `folder`, in which it lies. */
  lineage: Lineage
}

export function folderRoot(folder: FolderEntry, place: Place, parent?: Lineage): Root {
  const { name, attributes, list } = folder
  return {
    name,
    parent,
    summary: 'a folder',
    ordinary: true,
    list,
    attributes: attributes!,
    place,
    size: 0,
    nesting: 0,
  }
}

async function findSource(given: string, disk: Disk): Promise<Source> {
  try {
    const path = await realpath(given)
    const stats = await stat(path)
    const lineage = lineageAbove(dirname(path), disk)
    const folder = disk.folder(lineage.name, Buffer.from(dirname(path)), await stat(dirname(path)))
    if (stats.isDirectory()) {
      await (await opendir(path)).close()
      return { entry: disk.folder(basename(path), Buffer.from(path), stats), folder, lineage }
    }
    if (!stats.isFile()) throw new RetroError('ESOURCE', 'it is neither a file nor a folder')
    const entry = disk.file(basename(path), Buffer.from(path), stats)
    await readStart(entry.bytes, 1)
    return { entry, folder, lineage }
  } catch (error) {
    throw new RetroError(
      'ESOURCE',
      `cannot be read: ${causeOf(error)}; check the path and its permissions`,
    )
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

async function fileRoot(
  source: FileEntry,
  { folder, lineage }: Source,
  choice: Choice,
  context: Context & { log: Place },
): Promise<Root> {
  const file = forFormats(source, source.attributes!)
  const recognition = await recognise(file, choice, context)
  const { opened, subject } = recognition
  const place = context.log
  if (!opened) {
    if (!(await belongsToGame(file, choice.formats, context))) {
      throw await unrecognised(file, choice, recognition.reasons)
    }
    return folderRoot(folder, place.parentFolder(), lineage.parent)
  }
  const attributes = inherited(file.attributes!, true)
  const common = { name: source.name, parent: lineage, attributes, size: file.bytes.size }
  if ('list' in opened) {
    const audit: Audit = async () => opened.audit?.(place.parentFolder())
    return {
      ...opened,
      ...common,
      subject,
      audit,
      attributes: borrowing(attributes, opened.borrows),
      place,
      nesting: 1,
    }
  }

  // Read now, so that a broken header is an error and not a mount of one raw file.
  const siblings = await opened.siblings(place)
  const list = async (): Promise<Examined<FileEntry>[]> => [
    { ...source, subject, playable: opened.playable, siblings: async () => siblings },
  ]
  return { summary: opened.summary, list, ...common, place: place.parentFolder(), nesting: 0 }
}

/** `place` names the source as the user gave it. */
export async function openRoot(
  place: Place,
  disk: Disk,
  choice: Choice,
  services: Services,
): Promise<Root> {
  try {
    const source = await findSource(place.archive, disk)
    const { entry, lineage } = source
    if (entry.type === 'folder') return folderRoot(entry, place, lineage)
    return await fileRoot(entry, source, choice, {
      ...surroundingsIn(lineage, services, 0),
      log: place,
    })
  } catch (error) {
    throw located(place.archive, error)
  }
}
