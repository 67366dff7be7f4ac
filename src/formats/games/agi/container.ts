/** Directory tables, and the resources that they point at in the volumes. */
import { unpackLzw } from '../../../compression/lzw.js'
import { unpackNibbles } from '../../../compression/nibbles.js'
import { damaged } from '../../../io/errors.js'
import { bigEndian, littleEndian } from '../../../io/reader.js'
import { type ByteSource, readAll, readRange, readStart, slice } from '../../../io/source.js'
import type { Store } from '../../../io/store.js'
import { tracer } from '../../../io/trace.js'
import { KINDS, type Layout } from './layout.js'

const trace = tracer('agi')

const SIGNATURE = 0x1234
const SHORT_HEADER = 5
const LONG_HEADER = 7
const COMBINED_HEADER = 8
const ENTRY_BYTES = 3
const MOST_ENTRIES = 256
const NO_OFFSET = 0xfffff
const NIBBLE_FLAG = 0x80
const HEADERS_TO_POLL = 24

export interface Location {
  number: number
  volume: number
  offset: number
}

export interface Resource {
  bytes: ByteSource
  isLzw: boolean
}

function parseTable(table: Buffer): Location[] {
  const reader = bigEndian(table)
  return reader
    .list(Math.min(MOST_ENTRIES, Math.floor(table.length / ENTRY_BYTES)), number => {
      const high = reader.u8()
      return { number, volume: high >> 4, offset: ((high & 15) << 16) | reader.u16() }
    })
    .filter(({ offset }) => offset !== NO_OFFSET)
}

/** One table for each kind, or `undefined` if the directory file is something else. */
async function readTables({ version, directories }: Layout): Promise<Location[][] | undefined> {
  const files = await Promise.all(
    directories.map(async file =>
      file ? readStart(file.bytes, 0x10000 + MOST_ENTRIES * ENTRY_BYTES) : Buffer.alloc(0),
    ),
  )
  if (version === 2) return files.map(parseTable)
  const combined = files[0]!
  if (combined.length < 2 || combined.readUInt16LE() !== COMBINED_HEADER) return undefined
  const header = littleEndian(combined)
  const starts = header.list(KINDS.length, () => header.u16())
  return starts.map((start, index) => {
    const end = starts[index + 1] ?? combined.length
    if (end < start) throw damaged('the directory is cut short, or its tables are out of order')
    return parseTable(combined.subarray(start, end))
  })
}

export class Container {
  private headerBytes = LONG_HEADER

  private constructor(
    readonly layout: Layout,
    readonly tables: readonly Location[][],
    private readonly store: Store,
  ) {}

  /** `undefined` unless some entry leads to a resource. */
  static async open(layout: Layout, store: Store): Promise<Container | undefined> {
    const tables = await readTables(layout)
    if (!tables) return undefined
    const container = new Container(layout, tables, store)
    const live: Location[] = []
    for (const location of tables.flat()) {
      if (live.length < HEADERS_TO_POLL && (await container.startsResource(location))) {
        live.push(location)
      }
    }
    if (live.length === 0) return undefined
    if (layout.version === 2) container.headerBytes = await container.pollHeaderBytes(live)
    trace('version %d, %d-byte headers, volumes %o', layout.version, container.headerBytes, [
      ...layout.volumes.keys(),
    ])
    return container
  }

  /** The resource, or why the entry points at none. */
  async resourceAt(location: Location): Promise<Resource | string> {
    const { volume, offset } = location
    const source = this.layout.volumes.get(volume)?.bytes
    if (!source) return `its volume ${volume} is absent`
    if (offset + this.headerBytes > source.size) {
      return `offset ${offset} is past the end of volume ${volume}`
    }
    const header = await readRange(source, offset, this.headerBytes)
    if (header.readUInt16BE() !== SIGNATURE) {
      return `no resource starts at offset ${offset} of volume ${volume}`
    }

    const size = header.readUInt16LE(3)
    const packed = slice(
      source,
      offset + this.headerBytes,
      header.readUInt16LE(this.headerBytes - 2),
    )
    // The flag goes first: a packed picture can be as long as it is unpacked.
    const isNibbles = this.headerBytes === LONG_HEADER && (header[2]! & NIBBLE_FLAG) !== 0
    if (!isNibbles && packed.size === size) return { bytes: packed, isLzw: false }
    const unpack = isNibbles ? unpackNibbles : unpackLzw
    return {
      bytes: this.store.bytes(size, async () => unpack(await readAll(packed), size)),
      isLzw: !isNibbles,
    }
  }

  private async startsResource({ volume, offset }: Omit<Location, 'number'>): Promise<boolean> {
    const source = this.layout.volumes.get(volume)?.bytes
    if (!source || offset + SHORT_HEADER > source.size) return false
    return (await readRange(source, offset, 2)).readUInt16BE() === SIGNATURE
  }

  /** CoCo3 ports have version 2's files and version 3's headers. Only what follows a resource tells. */
  private async pollHeaderBytes(live: readonly Location[]): Promise<number> {
    const votesFor = async (headerBytes: number): Promise<number> => {
      let votes = 0
      for (const { volume, offset } of live) {
        const source = this.layout.volumes.get(volume)!.bytes
        if (offset + headerBytes > source.size) continue
        const end =
          offset +
          headerBytes +
          (await readRange(source, offset, headerBytes)).readUInt16LE(headerBytes - 2)
        if (end === source.size || (await this.startsResource({ volume, offset: end }))) votes++
      }
      return votes
    }
    return (await votesFor(LONG_HEADER)) > (await votesFor(SHORT_HEADER))
      ? LONG_HEADER
      : SHORT_HEADER
  }
}
