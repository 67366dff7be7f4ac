/** The headers in a volume, and volumes that lie on other disks. */
import { unlessDamaged } from '../../../io/errors.js'
import { addTo, largest, sum } from '../../../io/numbers.js'
import { type ByteSource, readRange } from '../../../io/source.js'
import { mapInTurn } from '../../../io/tasks.js'
import { endsAt } from '../../common/padding.js'
import type { Context, FileEntry, Neighbours } from '../../format.js'
import { type Layout, volumesIn } from './layout.js'
import type { Location } from './tables.js'

export const SIGNATURE = 0x1234
export const SHORT_HEADER = 5
export const LONG_HEADER = 7
/** Any volume starts with a resource, so fewer hits than this may be chance. */
const TELLING_HITS = 4
const MIN_SHARE = 3 / 4

/** Where the resource that starts at `offset` ends, if one does. */
export async function resourceEnd(
  volume: ByteSource,
  offset: number,
  headerBytes: number,
): Promise<number | undefined> {
  const header = await unlessDamaged(() => readRange(volume, offset, headerBytes))
  return header?.readUInt16BE() === SIGNATURE
    ? offset + headerBytes + header.readUInt16LE(headerBytes - 2)
    : undefined
}

/**
 * How well the directory's offsets fit a volume, and 0 if it is not theirs. Sound games have a few
 * stale entries, but in another version of a disk everything past the first change is out of place.
 */
async function fitOf(
  volume: ByteSource,
  offsets: readonly number[],
  headerBytes: number,
): Promise<number> {
  const ends = await mapInTurn(offsets, offset => resourceEnd(volume, offset, headerBytes))
  const lengths = ends.flatMap((end, index) => (end === undefined ? [] : end - offsets[index]!))
  const share = lengths.length / offsets.length
  const covered = Math.min(1, sum(lengths) / volume.size)
  // A CoCo3's headers are two bytes longer than its version says.
  const unclaimed = volume.size - largest(ends.map(end => end ?? 0))
  const reachesEnd =
    unclaimed >= 0 &&
    (unclaimed <= 2 || (await unlessDamaged(() => endsAt(volume, volume.size - unclaimed))))
  const isTelling = lengths.length >= TELLING_HITS || (covered > 1 / 2 && reachesEnd)
  return isTelling && (share === 1 || (share >= MIN_SHARE && reachesEnd))
    ? share + covered / 1000
    : 0
}

export interface Borrowed {
  file: FileEntry
  folder: Neighbours
}

/** The best fit on the other disks for each volume that the game's own lacks. */
export async function borrowVolumes(
  { version, prefix, volumes }: Layout,
  locations: readonly Location[],
  context: Context,
): Promise<Map<number, Borrowed>> {
  const lacking = new Map<number, number[]>()
  for (const { volume, offset } of locations) {
    if (!volumes.has(volume)) addTo(lacking, volume, offset)
  }
  const best = new Map<number, Borrowed & { fit: number }>()
  for (const folder of lacking.size > 0 ? await context.otherDisks() : []) {
    for (const [number, file] of volumesIn(folder, prefix)) {
      const offsets = [...new Set(lacking.get(number))]
      const fit =
        offsets.length > 0
          ? await fitOf(file.bytes, offsets, version === 2 ? SHORT_HEADER : LONG_HEADER)
          : 0
      if (fit > (best.get(number)?.fit ?? 0)) best.set(number, { file, folder, fit })
    }
  }
  return best
}
