/** A game's part files, in its folder and on its other disks. */
import { unlessDamaged } from '../../../io/errors.js'
import { perKeyWeakly } from '../../../io/memo.js'
import { readStart } from '../../../io/source.js'
import { mapInTurn } from '../../../io/tasks.js'
import { type Context, HEAD_BYTES, type Neighbours } from '../../format.js'
import { objectionToPart, type Resource, resourcesOf } from './part.js'
import { readVolumes } from './volume-index.js'

export const INDEX_NAME = 'VOL.CNF'

export type Group = readonly Resource[]

export interface Disk {
  folder: Neighbours
  /** By their names in upper case. */
  parts: Map<string, Group>
}

export const diskOf = perKeyWeakly(async (folder: Neighbours, context: Context): Promise<Disk> => {
  const parts = new Map<string, Group>()
  await mapInTurn(folder.files, file =>
    unlessDamaged(async () => {
      if (objectionToPart(await readStart(file.bytes, HEAD_BYTES))) return
      parts.set(file.name.toUpperCase(), await resourcesOf(file, context))
    }),
  )
  return { folder, parts }
})

/** Disks may repeat a file, but one that has the same name for other content is another release's. */
function contradicts(known: Disk, other: Disk): boolean {
  const shapeOf = (group: Group): string =>
    group.map(({ name, bytes }) => `${name}/${bytes.size}`).join()
  return [...other.parts].some(([name, group]) => {
    const twin = known.parts.get(name)
    return twin && shapeOf(twin) !== shapeOf(group)
  })
}

/** Operation Stealth's index names all its parts, and so tells a disk of another game. */
async function isLeftOut(disk: Disk, by: Disk, context: Context): Promise<boolean> {
  const index = by.folder.find(INDEX_NAME)
  const volumes = index && (await unlessDamaged(() => readVolumes(index.bytes, context)))
  return Boolean(
    volumes &&
    disk.parts.size > 0 &&
    !volumes.some(({ name }) => disk.parts.has(name.toString('latin1').toUpperCase())),
  )
}

/** The folder itself, and then the other disks whose content agrees with it. */
export const disksAround = perKeyWeakly(
  async (folder: Neighbours, context: Context): Promise<Disk[]> => {
    const own = await diskOf(folder, context)
    const disks = [own]
    for (const candidate of await context.otherDisks()) {
      const other = await diskOf(candidate, context)
      const isForeign =
        (other.parts.size === 0 && !candidate.find(INDEX_NAME)) ||
        disks.some(known => contradicts(known, other)) ||
        (await isLeftOut(other, own, context)) ||
        (await isLeftOut(own, other, context))
      if (!isForeign) disks.push(other)
    }
    return disks
  },
)
