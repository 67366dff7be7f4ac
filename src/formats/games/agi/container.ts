/** The resources that the directory points at in the volumes. */
import { unpackLzw } from '../../../compression/lzw.js'
import { unpackNibbles } from '../../../compression/nibbles.js'
import { isDamage } from '../../../io/errors.js'
import { weakly } from '../../../io/memo.js'
import { type ByteSource, readAll, readRange, slice, unreadable } from '../../../io/source.js'
import type { Store } from '../../../io/store.js'
import { mapInTurn } from '../../../io/tasks.js'
import { tracer } from '../../../io/trace.js'
import type { Context } from '../../format.js'
import { type Kind, KINDS, type Layout } from './layout.js'
import { type Location, readTables } from './tables.js'
import {
  type Borrowed,
  borrowVolumes,
  LONG_HEADER,
  resourceEnd,
  SHORT_HEADER,
  SIGNATURE,
} from './volumes.js'

const trace = tracer('agi')

const NIBBLE_FLAG = 0x80
const HEADERS_TO_POLL = 24

export interface Resource {
  bytes: ByteSource
  isLzw: boolean
  location: Location
}

/** Why an entry points at no resource. */
export interface Loss {
  cause: string
  /** The same, in words that hold for others too. */
  shared: string
  isAbsence: boolean
}

export function absence(shared: string, cause = shared): Loss {
  return { cause, shared, isAbsence: true }
}

export class Container {
  /** Every entry, by kind and number. */
  readonly resources = weakly(async () => {
    const tables = await mapInTurn(
      this.tables,
      async table =>
        new Map(
          await mapInTurn(
            table,
            async location => [location.number, await this.entryAt(location)] as const,
          ),
        ),
    )
    return Object.fromEntries(KINDS.map((kind, index) => [kind, tables[index]!])) as Record<
      Kind,
      (typeof tables)[number]
    >
  })

  /** Whether any entry leads to a resource. */
  isLive = false
  private headerBytes = LONG_HEADER

  private constructor(
    readonly layout: Layout,
    readonly tables: readonly Location[][],
    readonly borrowed: ReadonlyMap<number, Borrowed>,
    private readonly store: Store,
  ) {}

  /** `undefined` if the directory is something else. */
  static async open(layout: Layout, context: Context): Promise<Container | undefined> {
    const tables = await readTables(layout)
    if (!tables) return undefined
    const borrowed = await borrowVolumes(layout, tables.flat(), context)
    const container = new Container(layout, tables, borrowed, context.store)
    const live: Location[] = []
    for (const location of tables.flat()) {
      if (live.length < HEADERS_TO_POLL && (await container.startsResource(location))) {
        live.push(location)
      }
    }
    container.isLive = live.length > 0
    if (layout.version === 2) container.headerBytes = await container.pollHeaderBytes(live)
    trace('version %d, %d-byte headers, volumes %o', layout.version, container.headerBytes, [
      ...layout.volumes.keys(),
    ])
    return container
  }

  /** One whose header cannot be read is listed all the same, and fails when it is read. */
  private async entryAt(location: Location): Promise<Resource | Loss> {
    try {
      return await this.resourceAt(location)
    } catch (error) {
      if (!isDamage(error)) throw error
      return { bytes: unreadable(0, error), isLzw: false, location }
    }
  }

  private async resourceAt(location: Location): Promise<Resource | Loss> {
    const { volume, offset } = location
    const source = this.volume(volume)
    if (!source) return absence(`volume ${volume} is absent`, `its volume ${volume} is absent`)
    if (offset + this.headerBytes > source.size) {
      return absence(
        `volume ${volume} ends early`,
        `offset ${offset} is past the end of volume ${volume}`,
      )
    }
    const header = await readRange(source, offset, this.headerBytes)
    if (header.readUInt16BE() !== SIGNATURE) {
      const cause = `no resource starts at offset ${offset} of volume ${volume}`
      return {
        cause,
        shared: `volume ${volume} does not hold what the directory says`,
        isAbsence: false,
      }
    }

    const size = header.readUInt16LE(3)
    const packed = slice(
      source,
      offset + this.headerBytes,
      header.readUInt16LE(this.headerBytes - 2),
    )
    // The flag goes first: a packed picture can be as long as it is unpacked.
    const isNibbles = this.headerBytes === LONG_HEADER && (header[2]! & NIBBLE_FLAG) !== 0
    if (!isNibbles && packed.size === size) return { bytes: packed, isLzw: false, location }
    const unpack = isNibbles ? unpackNibbles : unpackLzw
    return {
      bytes: this.store.bytes(size, async () => unpack(await readAll(packed), size)),
      isLzw: !isNibbles,
      location,
    }
  }

  private volume(number: number): ByteSource | undefined {
    return (this.layout.volumes.get(number) ?? this.borrowed.get(number)?.file)?.bytes
  }

  private async startsResource({ volume, offset }: Omit<Location, 'number'>): Promise<boolean> {
    const source = this.volume(volume)
    return source !== undefined && (await resourceEnd(source, offset, SHORT_HEADER)) !== undefined
  }

  /** CoCo3 ports have version 2's files and version 3's headers. Only what follows a resource tells. */
  private async pollHeaderBytes(live: readonly Location[]): Promise<number> {
    const votesFor = async (headerBytes: number): Promise<number> => {
      let votes = 0
      for (const { volume, offset } of live) {
        const source = this.volume(volume)!
        const end = await resourceEnd(source, offset, headerBytes)
        if (end === undefined) continue
        if (end === source.size || (await this.startsResource({ volume, offset: end }))) votes++
      }
      return votes
    }
    return (await votesFor(LONG_HEADER)) > (await votesFor(SHORT_HEADER))
      ? LONG_HEADER
      : SHORT_HEADER
  }
}
