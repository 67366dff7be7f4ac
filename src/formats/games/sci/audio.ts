/** The recordings outside the resource volumes: effects for `audio/`, and speech for `speech/`. */
import { Absence, damaged, unlessDamaged } from '../../../io/errors.js'
import { limits } from '../../../io/limits.js'
import { decimal } from '../../../io/numbers.js'
import { type ByteSource, readStart, slice } from '../../../io/source.js'
import { mapInTurn } from '../../../io/tasks.js'
import { counted } from '../../../io/words.js'
import { numberedName } from '../../common/numbered.js'
import type { Context, FileEntry, FolderEntry, Log, Neighbours } from '../../format.js'
import {
  type AudioEntry,
  cdEntriesIn,
  EFFECTS_MAP,
  effectsIn,
  isOfEffects,
  speechIn,
} from './audio-map.js'
import type { Resources } from './resources.js'
import { recordingAt, recordingSiblings } from './sol.js'
import { payloadOf, type Resource, Type } from './types.js'

const CD_RATE = 11_025
/** So many entries show whether a volume on another disk belongs to a map. */
const SAMPLE_FOR_FIT = 8

interface AudioMap {
  resource: Resource
  isOfEffects: boolean
  /** There is none if the game lacks it. */
  volume: FileEntry | undefined
}

function fileOf(
  stem: string,
  bytes: ByteSource,
  dependsOn: FileEntry[],
  siblings?: FileEntry['siblings'],
): FileEntry {
  return {
    type: 'file',
    name: `${stem}.bin`,
    bytes,
    numbered: true,
    dependsOn,
    siblings: siblings ?? (log => recordingSiblings(bytes, log)),
  }
}

function locate(
  entries: readonly AudioEntry[],
  { bytes }: FileEntry,
): Promise<(ByteSource | undefined)[]> {
  return mapInTurn(entries, ({ offset }) => recordingAt(bytes, offset))
}

/** The first of each name. */
export function withoutTwins(files: readonly FileEntry[]): FileEntry[] {
  return [...new Map(files.toReversed().map(file => [file.name, file])).values()].reverse()
}

/** The ways to read a map, of which the second is for King's Quest VI. */
async function readingsOf({
  resource,
  isOfEffects,
}: Omit<AudioMap, 'volume'>): Promise<AudioEntry[][]> {
  const map = await payloadOf(resource)
  if (isOfEffects) return [effectsIn(resource.number, map)]
  const second = await unlessDamaged(() => speechIn(map, true))
  const first = second ? ((await unlessDamaged(() => speechIn(map))) ?? second) : speechIn(map)
  return second ? [first, second] : [first]
}

/** The reading of a map with the most entries that lead to a recording. */
async function bestReading(
  map: AudioMap,
  volume: FileEntry,
): Promise<{ entries: AudioEntry[]; found: (ByteSource | undefined)[] }> {
  const tried = []
  for (const entries of await readingsOf(map)) {
    const found = await locate(entries, volume)
    const misses = found.filter(bytes => !bytes).length
    tried.push({ entries, found, misses })
    if (misses === 0) break
  }
  return tried.sort((a, b) => a.misses - b.misses)[0]!
}

export class Recordings {
  private constructor(
    /** The maps that have entries. */
    private readonly maps: readonly AudioMap[],
    private readonly cdMap: FileEntry | undefined,
    private readonly folder: Neighbours,
    private readonly log: Log,
  ) {}

  static async of(resources: Resources, folder: Neighbours, context: Context): Promise<Recordings> {
    const maps: AudioMap[] = []
    for (const resource of resources.ofType(Type.map)) {
      try {
        const map = {
          resource,
          isOfEffects: isOfEffects(resource.number, await payloadOf(resource)),
        }
        const [entries = []] = await readingsOf(map)
        if (entries.length > 0) {
          maps.push({ ...map, volume: await volumeFor(resource, entries, folder, context) })
        }
      } catch (error) {
        context.log.about('map').about(numberedName(resource.number)).fault(error)
      }
    }
    return new Recordings(maps, folder.find('AUDIO001.MAP'), folder, context.log)
  }

  get hasEffects(): boolean {
    return this.cdMap !== undefined || this.maps.some(map => map.isOfEffects && map.volume)
  }

  /** A folder for each map of speech. */
  speech(): FolderEntry[] {
    return this.maps
      .filter(map => !map.isOfEffects && map.volume)
      .map(map => {
        const name = decimal(map.resource.number, 3)
        return {
          type: 'folder',
          name,
          list: async () =>
            withoutTwins(await this.filesOf(map, this.log.about('speech').about(name))),
        }
      })
  }

  async effects(): Promise<FileEntry[]> {
    const maps = this.maps.filter(map => map.isOfEffects && map.volume)
    const listed = await mapInTurn(maps, map => this.filesOf(map, this.log.about('audio')))
    return [...listed.flat(), ...(await this.cdFiles())]
  }

  audit(log: Log): void {
    const lacking = this.maps.filter(map => !map.volume)
    if (lacking.length === 0) return
    const names = lacking.every(map => map.resource.number === EFFECTS_MAP)
      ? 'RESOURCE.SFX or RESOURCE.AUD'
      : 'RESOURCE.AUD'
    log.fault(
      new Absence(`${names} is absent: the recordings of ${counted(lacking.length, 'audio map')}`),
    )
  }

  private async filesOf(map: AudioMap, log: Log): Promise<FileEntry[]> {
    const volume = map.volume!
    const { entries, found } = await bestReading(map, volume)
    const dependsOn = [volume, ...(map.resource.dependsOn ?? [])]
    return entries.flatMap(({ stem, offset }, index) => {
      const bytes = found[index]
      if (!bytes) {
        log
          .about(`${stem}.bin`)
          .fault(damaged(`left out: no recording starts at offset ${offset} of ${volume.name}`))
      }
      return bytes ? fileOf(stem, bytes, dependsOn) : []
    })
  }

  /** These have no header. */
  private async cdFiles(): Promise<FileEntry[]> {
    const { cdMap } = this
    if (!cdMap) return []
    const entries = cdEntriesIn(await readStart(cdMap.bytes, limits.resourceBytes.max))
    return entries.flatMap(({ stem, volume, offset, length }) => {
      const name = `AUDIO001.${decimal(volume, 3)}`
      const file = this.folder.find(name)
      if (!file) {
        this.log
          .about('audio')
          .about(`${stem}.bin`)
          .fault(new Absence(`left out: ${name} is absent`))
        return []
      }
      const samples = slice(file.bytes, offset, length)
      return fileOf(stem, samples, [file, cdMap], async () => [
        { suffix: '.wav', content: { kind: 'sound', rate: CD_RATE, bits: 8, samples } },
      ])
    })
  }
}

/** The game's own, or else one on another disk that the map's entries fit. */
async function volumeFor(
  { number }: Resource,
  entries: readonly AudioEntry[],
  folder: Neighbours,
  context: Context,
): Promise<FileEntry | undefined> {
  const names = number === EFFECTS_MAP ? ['RESOURCE.SFX', 'RESOURCE.AUD'] : ['RESOURCE.AUD']
  const volumesIn = (each: Neighbours): FileEntry[] => names.flatMap(name => each.find(name) ?? [])
  const [own] = volumesIn(folder)
  if (own) return own
  for (const volume of (await context.otherDisks()).flatMap(volumesIn)) {
    if ((await locate(entries.slice(-SAMPLE_FOR_FIT), volume)).every(Boolean)) return volume
  }
  return undefined
}
