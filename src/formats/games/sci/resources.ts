/** All of a game's resources: those that its maps list, and the patch files that replace or add to them. */
import { unlessDamaged } from '../../../io/errors.js'
import { readStart, slice } from '../../../io/source.js'
import type { Store } from '../../../io/store.js'
import { mapInTurn } from '../../../io/tasks.js'
import type { Context, Neighbours } from '../../format.js'
import { hasDirectory, type Layout, type MapEntry } from './map.js'
import { idOfPatch, PATCH_NAME, type Resource, type ResourceId, Type } from './types.js'
import { type Packing, packingOf, payloadBytes } from './unpack.js'
import {
  MAIN_MAP,
  type MapKind,
  MESSAGE_MAP,
  type MapScan,
  scanMap,
  type Volume,
} from './volumes.js'

/** An entry that leads to no resource. */
export interface Lost extends ResourceId {
  /** The same for all that are lost in one way. */
  cause: string
  isAbsence: boolean
}

export class Resources {
  private readonly byType = new Map<number, Map<number, Resource | Lost>>()

  constructor(
    readonly packing: Packing,
    /** That of RESOURCE.MAP, if there is one. */
    readonly layout: Layout | undefined,
  ) {}

  get types(): number[] {
    return [...this.byType.keys()]
      .filter(type => this.ofType(type).length > 0)
      .sort((a, b) => a - b)
  }

  get lost(): Lost[] {
    return [...this.byType.values()].flatMap(group =>
      [...group.values()].filter(each => 'cause' in each),
    )
  }

  /** By number. */
  ofType(type: number): Resource[] {
    const all = [...(this.byType.get(type)?.values() ?? [])]
    return all.filter(each => 'bytes' in each).sort((a, b) => a.number - b.number)
  }

  isListed(type: number, number: number): boolean {
    return this.byType.get(type)?.has(number) ?? false
  }

  find(type: number, number: number): Resource | undefined {
    const found = this.byType.get(type)?.get(number)
    return found && 'bytes' in found ? found : undefined
  }

  set(resource: Resource | Lost): void {
    if (!this.byType.has(resource.type)) this.byType.set(resource.type, new Map())
    this.byType.get(resource.type)!.set(resource.number, resource)
  }
}

function lossOf(
  { type, number, offset }: MapEntry,
  name: string,
  volume: Volume | undefined,
): Lost {
  if (!volume) return { type, number, cause: `${name} is absent`, isAbsence: true }
  if (offset < volume.bytes.size) {
    return { type, number, cause: `${name} does not hold what the map says`, isAbsence: false }
  }
  const isAbsence = volume.isJoined === true
  return {
    type,
    number,
    cause: isAbsence ? `a part of ${name} is absent` : `${name} is cut short`,
    isAbsence,
  }
}

/** Floppies repeat resources, and editors leave old versions listed. The first counts in maps A and B, and the last in C and D. */
function addListed(resources: Resources, scan: MapScan, kind: MapKind, store: Store): void {
  const { entries, headers, volumes, layout } = scan
  const packing = packingOf(scan)
  entries.forEach((entry, index) => {
    const { type, number } = entry
    const header = headers[index]
    const volume = volumes.get(entry.volume)
    const isFound = resources.find(type, number) !== undefined
    if (header && (!isFound || hasDirectory(layout))) {
      resources.set({
        type,
        number,
        bytes: payloadBytes(volume!.bytes, header, packing, store),
        dependsOn: volume!.dependsOn,
      })
    } else if (!resources.isListed(type, number)) {
      resources.set(lossOf(entry, kind.nameOfVolume(entry.volume), volume))
    }
  })
}

/** Where the payload of a patch file starts, if it is one. */
function payloadOffset(head: Buffer, type: number): number | undefined {
  const [mark = -1, form = 0, , extra = 0] = head
  if ((mark & 0x7f) !== type) return undefined
  // The first two bytes of an audio patch are a part of its sound's header.
  if (type === Type.audio) return 0
  if (form < 0x80) return 2 + form
  if (form === 0x80) return (type === Type.palette ? 4 : 26) + extra
  return form === 0x81 ? 4 : undefined
}

async function addPatches(resources: Resources, folder: Neighbours): Promise<void> {
  const files = folder
    .matching(PATCH_NAME)
    .sort((a, b) => (a.name.toLowerCase() < b.name.toLowerCase() ? -1 : 1))
  await mapInTurn(files, async file => {
    const { type, number } = idOfPatch(file.name)
    const head = await unlessDamaged(() => readStart(file.bytes, 4))
    // A patch that cannot be read must fail, and not let the resource that it replaces show.
    const offset = head ? payloadOffset(head, type) : 0
    if (offset === undefined || offset >= file.bytes.size || number > 0xffff) return
    resources.set({
      type,
      number,
      bytes: slice(file.bytes, offset, file.bytes.size - offset),
      dependsOn: [file],
    })
  })
}

/** There are none if the folder has no map of SCI's. */
export async function readResources(
  folder: Neighbours,
  context: Context,
): Promise<Resources | undefined> {
  const [main, messages] = await mapInTurn([MAIN_MAP, MESSAGE_MAP], kind => {
    const file = folder.find(kind.name)
    return file && scanMap(file, kind, folder, context)
  })
  if (!main && !messages) return undefined
  const resources = new Resources(packingOf((main ?? messages)!), main?.layout)
  if (main) addListed(resources, main, MAIN_MAP, context.store)
  if (messages) addListed(resources, messages, MESSAGE_MAP, context.store)
  await addPatches(resources, folder)
  return resources
}
