/** Part files, the archives. */
import { unpackDelphine } from '../../../compression/delphine.js'
import { decoderFor } from '../../../io/code-pages.js'
import { damaged } from '../../../io/errors.js'
import { checkUnpacking } from '../../../io/limits.js'
import { perKeyWeakly } from '../../../io/memo.js'
import { bigEndian, untilNul } from '../../../io/reader.js'
import { type ByteSource, readAll, readStart, slice } from '../../../io/source.js'
import type { Store } from '../../../io/store.js'
import { tracer } from '../../../io/trace.js'
import type { Context, FileEntry } from '../../format.js'

const trace = tracer('cine')

export const HEADER_BYTES = 4
export const RECORD_BYTES = 30
export const NAME_BYTES = 14
const SHORTEST_STREAM = 12

/** An entry of a part file, or a loose file of the game. */
export interface Resource {
  name: string
  bytes: ByteSource
  /** The part file that it is an entry of. */
  part?: FileEntry
}

export function fileOf(resource: Resource): FileEntry {
  return resource.part ?? { type: 'file', ...resource }
}

interface Row {
  name: Buffer
  offset: number
  packedSize: number
  size: number
}

/** As many whole records as `table` holds. */
function parseRecords(table: Buffer, count: number): Row[] {
  const reader = bigEndian(table, HEADER_BYTES)
  return reader.list(Math.min(count, Math.floor(reader.remaining / RECORD_BYTES)), () => {
    const record = {
      name: untilNul(reader.take(NAME_BYTES)),
      offset: reader.u32(),
      packedSize: reader.u32(),
      size: reader.u32(),
    }
    reader.skip(4)
    return record
  })
}

function isPlausible({ name, offset, packedSize, size }: Row, tableEnd: number): boolean {
  const isNamed =
    name.length > 0 && name.length < NAME_BYTES && name.every(byte => byte >= 0x20 && byte < 0x7f)
  const isStream = packedSize >= SHORTEST_STREAM && packedSize % 4 === 0
  return isNamed && offset >= tableEnd && (packedSize === size || isStream)
}

/**
 * Why a file with these first bytes is no part file. Nothing is asked of its length, so that a
 * cut one is still known.
 */
export function objectionToPart(head: Buffer, forced = false): string | undefined {
  if (
    head.length < HEADER_BYTES + RECORD_BYTES ||
    head.readUInt16BE(2) !== RECORD_BYTES ||
    head.readUInt16BE() === 0
  ) {
    return `it does not open with a table of ${RECORD_BYTES}-byte records`
  }
  const count = head.readUInt16BE()
  const verdicts = parseRecords(head, count).map(record =>
    isPlausible(record, HEADER_BYTES + count * RECORD_BYTES),
  )
  const isLikely = verdicts[0] && verdicts.filter(Boolean).length * 2 >= verdicts.length
  return isLikely || forced ? undefined : 'its records do not describe entries'
}

export function storedOrPacked(
  packed: ByteSource,
  packedSize: number,
  size: number,
  store: Store,
): ByteSource {
  if (packedSize === size) return packed
  return store.bytes(size, async () => {
    checkUnpacking(packedSize, size)
    return unpackDelphine(await readAll(packed), size)
  })
}

/** Read once for each file, whether it is reached as an archive or searched for a palette. */
export const resourcesOf = perKeyWeakly(
  async (part: FileEntry, { store, encoding }: Context): Promise<Resource[]> => {
    const { bytes } = part
    const count = bigEndian(await readStart(bytes, HEADER_BYTES)).u16()
    const records = parseRecords(await readStart(bytes, HEADER_BYTES + count * RECORD_BYTES), count)
    trace('%d entries', count)
    if (records.length < count) {
      throw damaged(`the index is cut short after ${records.length} of its ${count} records`)
    }
    const decode = decoderFor(encoding, 'cp437')
    return records.map(({ name, offset, packedSize, size }) => ({
      name: decode(name),
      part,
      bytes: storedOrPacked(slice(bytes, offset, packedSize), packedSize, size, store),
    }))
  },
)

/** In upper case and without the dot. The games ignore letter case. */
export function extensionOf({ name }: Pick<Resource, 'name'>): string {
  return /\.([^.]*)$/.exec(name)?.[1]?.toUpperCase() ?? ''
}

export function baseNameOf({ name }: Resource): string {
  return name.replace(/\.[^.]*$/, '').toUpperCase()
}
