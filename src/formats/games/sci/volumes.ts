/** Which layout a map has, and which volumes it belongs to. Both follow from the headers that its entries lead to. */
import { limits } from '../../../io/limits.js'
import { addTo, decimal } from '../../../io/numbers.js'
import { type ByteSource, concat, readAll } from '../../../io/source.js'
import { mapInTurn } from '../../../io/tasks.js'
import type { Context, FileEntry, Neighbours } from '../../format.js'
import {
  type Header,
  headerOf,
  type Layout,
  leadsToSci2,
  type MapEntry,
  type Reading,
  readingsOf,
} from './map.js'
import { Type } from './types.js'

/** In another version of a disk, everything past the first change is out of place. */
const MIN_SHARE_TO_BORROW = 3 / 4
const SAMPLE_FOR_SCI2 = 16

export interface Volume {
  bytes: ByteSource
  /** Set where its files are not the game's own volumes. */
  dependsOn?: readonly FileEntry[]
  /** It is joined from parts, so its end may be on a disk that is absent. */
  isJoined?: boolean
}

/** A map, with the volume and the header of each of its entries where those exist. */
export interface MapScan extends Reading {
  volumes: Map<number, Volume>
  headers: (Header | undefined)[]
  goodCount: number
}

export interface MapKind {
  name: string
  nameOfVolume(number: number): string
}

export const MAIN_MAP: MapKind = {
  name: 'RESOURCE.MAP',
  nameOfVolume: number => `RESOURCE.${decimal(number, 3)}`,
}
export const MESSAGE_MAP: MapKind = { name: 'MESSAGE.MAP', nameOfVolume: () => 'RESOURCE.MSG' }

/** Some SCI1.1 floppies hold RESOURCE.000 as RESOURCE.P01, P02 and so on. */
function joinedParts(folders: readonly Neighbours[]): Volume[] {
  const parts: FileEntry[] = []
  for (;;) {
    const part = folders
      .map(folder => folder.find(`RESOURCE.P${decimal(parts.length + 1, 2)}`))
      .find(Boolean)
    if (!part) break
    parts.push(part)
  }
  return parts.length > 0
    ? [{ bytes: concat(parts.map(part => part.bytes)), dependsOn: parts, isJoined: true }]
    : []
}

async function headersIn(
  entries: readonly MapEntry[],
  layout: Layout,
  volume: Volume,
): Promise<Map<MapEntry, Header>> {
  const headers = await mapInTurn(entries, entry => headerOf(entry, layout, volume.bytes))
  return new Map(
    entries.flatMap((entry, index) => (headers[index] ? [[entry, headers[index]]] : [])),
  )
}

/** The game's own volume of a name is taken as it is. Of those on `otherDisks`, the one that fits best is. */
async function scan(
  reading: Reading,
  kind: MapKind,
  folder: Neighbours,
  otherDisks: readonly Neighbours[],
): Promise<MapScan> {
  const byVolume = new Map<number, MapEntry[]>()
  for (const entry of reading.entries) addTo(byVolume, entry.volume, entry)
  const volumes = new Map<number, Volume>()
  const headers = new Map<MapEntry, Header>()
  for (const [number, entries] of byVolume) {
    const name = kind.nameOfVolume(number)
    const own = folder.find(name)
    const borrowed = otherDisks
      .flatMap(disk => disk.find(name) ?? [])
      .map(file => ({ bytes: file.bytes, dependsOn: [file] }))
    const joined =
      name === MAIN_MAP.nameOfVolume(0) && !own ? joinedParts([folder, ...otherDisks]) : []
    let best: Map<MapEntry, Header> | undefined
    for (const volume of own ? [{ bytes: own.bytes }] : [...joined, ...borrowed]) {
      const found = await headersIn(entries, reading.layout, volume)
      const fits =
        own !== undefined ||
        joined.includes(volume) ||
        found.size >= MIN_SHARE_TO_BORROW * entries.length
      if (!fits || found.size <= (best?.size ?? -1)) continue
      best = found
      volumes.set(number, volume)
    }
    for (const [entry, header] of best ?? []) headers.set(entry, header)
  }
  return {
    ...reading,
    volumes,
    headers: reading.entries.map(entry => headers.get(entry)),
    goodCount: headers.size,
  }
}

function lacksVolume({ entries, volumes }: MapScan): boolean {
  return entries.some(({ volume }) => volumes.get(volume)?.isJoined ?? !volumes.has(volume))
}

async function isSci2({ layout, entries, volumes }: MapScan): Promise<boolean> {
  const sample =
    layout === 'C'
      ? entries.filter(entry => volumes.has(entry.volume)).slice(0, SAMPLE_FOR_SCI2)
      : []
  const hits = await mapInTurn(sample, entry =>
    leadsToSci2(entry, volumes.get(entry.volume)!.bytes),
  )
  return hits.filter(Boolean).length > sample.length / 2
}

/** The best reading of a map. There is none if the file is something else, such as a Dynamix game's map. */
export async function scanMap(
  file: FileEntry,
  kind: MapKind,
  folder: Neighbours,
  context: Context,
): Promise<MapScan | undefined> {
  if (file.bytes.size > limits.resourceBytes.max) return undefined
  const readings = readingsOf(await readAll(file.bytes))
  const scanAll = async (disks: readonly Neighbours[]): Promise<MapScan[]> =>
    (await mapInTurn(readings, reading => scan(reading, kind, folder, disks))).sort(
      (a, b) => b.goodCount - a.goodCount,
    )
  let scans = await scanAll([])
  const otherDisks = lacksVolume(scans[0]!) ? await context.otherDisks() : []
  if (otherDisks.length > 0) scans = await scanAll(otherDisks)

  const best = scans[0]!
  if (best.goodCount > best.entries.filter(entry => best.volumes.has(entry.volume)).length / 2) {
    return best
  }
  if ((await mapInTurn(scans, isSci2)).includes(true)) {
    context.log
      .about(file.name)
      .note('it is the map of a Sierra game of SCI2 or later, which is not read')
    return undefined
  }
  // With its volumes lost or ruined, a map is still known by its own shape.
  const hasOwnKind = ({ type, number }: MapEntry): boolean =>
    kind === MAIN_MAP ? type === Type.script && number === 0 : type === Type.message
  return scans.find(each => each.isExactFit && each.entries.some(hasOwnKind))
}
