/** The game merges its archives into one table of ids. Links and palettes are found in that. */
import { Absence, damaged, type RetroError, unlessDamaged } from '../../../io/errors.js'
import { perKeyWeakly } from '../../../io/memo.js'
import { hex } from '../../../io/numbers.js'
import { readStart } from '../../../io/source.js'
import { mapInTurn } from '../../../io/tasks.js'
import { findOnDisks } from '../../common/disks.js'
import type { Context, FileEntry } from '../../format.js'
import { BlbArchive, hasMagic, type Resource, Type } from './archive.js'

const LOAD_ORDER = ['a', 'c', 'hd', 'i', 'm', 's', 't', 'nevdemo'].map(stem => `${stem}.blb`)

/** One index for each file, whether it is reached as an archive or as a neighbour. */
export const archiveOf = perKeyWeakly((file: FileEntry, context: Context) =>
  BlbArchive.read(file, context),
)

async function neighbourArchive(
  file: FileEntry,
  context: Context,
): Promise<BlbArchive | undefined> {
  return unlessDamaged(async () => {
    if (!hasMagic(await readStart(file.bytes, 8))) return undefined
    return archiveOf(file, { ...context, log: context.log.beside(file.name) })
  })
}

export class IdSpace {
  private readonly byId = new Map<number, Resource>()
  /** Where each link followed so far ends, so that long chains are walked once. */
  private readonly ends = new Map<Resource, Resource | RetroError>()

  private constructor(readonly archives: readonly BlbArchive[]) {
    for (const resource of archives.flatMap(archive => archive.resources)) {
      // Subtitles have the id of their video, and do not replace it.
      if (resource.archive.isOverlay && resource.type > Type.video) continue
      const rival = this.byId.get(resource.id)
      if (!rival || resource.timestamp > rival.timestamp) this.byId.set(resource.id, resource)
    }
  }

  /** The archive of `file`, with whichever of the game's others lie beside it, or else on another disk. */
  static async around(file: FileEntry, context: Context): Promise<IdSpace> {
    const own = await archiveOf(file, context)
    const archives: BlbArchive[] = []
    for (const name of LOAD_ORDER) {
      const neighbour = await findOnDisks(name, context)
      const archive =
        name === file.name.toLowerCase()
          ? own
          : neighbour && (await neighbourArchive(neighbour, context))
      if (archive) archives.push(archive)
    }
    return new IdSpace(archives.includes(own) ? archives : [own, ...archives])
  }

  /** A translation lies in `language/`, with the game's archives one folder up or in its `data/`. */
  static async beneath(overlay: BlbArchive, context: Context): Promise<IdSpace> {
    const folders = [await context.neighbours(), ...(await context.foldersAbove('data'))]
    const files = folders.flatMap(folder => folder.matching(/\.blb$/i))
    const archives = await mapInTurn(files.slice(0, 2 * LOAD_ORDER.length), file =>
      neighbourArchive(file, context),
    )
    return new IdSpace([...archives.filter(archive => archive !== undefined), overlay])
  }

  /** The game's own entry of an id, whatever a translation lays over it. */
  original(id: number): Resource | undefined {
    const originals = this.archives.filter(archive => !archive.isOverlay)
    return originals
      .map(archive => archive.resources.find(resource => resource.id === id))
      .find(Boolean)
  }

  /** The entry that holds the payload for an id. */
  find(id: number): Resource | undefined {
    const resource = this.byId.get(id)
    const end = resource && this.follow(resource)
    return end instanceof Error ? undefined : end
  }

  /** The entry at the end of a chain of links, or why there is none. */
  follow(start: Resource): Resource | RetroError {
    const chain = new Set<Resource>()
    let end: Resource | RetroError = start
    while (!(end instanceof Error) && end.linkTarget !== undefined) {
      const link: Resource = end
      const target = link.linkTarget!
      end = chain.has(link)
        ? damaged('its links go round in a circle')
        : (this.ends.get(link) ??
          this.byId.get(target) ??
          new Absence(
            `it links to ${hex(target, 8)}, which is neither in this archive nor in one beside it`,
          ))
      chain.add(link)
    }
    for (const link of chain) this.ends.set(link, end)
    return end
  }
}
