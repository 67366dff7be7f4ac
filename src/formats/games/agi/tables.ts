/** The directory: where each resource starts. */
import { damaged, located } from '../../../io/errors.js'
import { bigEndian, littleEndian } from '../../../io/reader.js'
import { readStart } from '../../../io/source.js'
import { mapInTurn } from '../../../io/tasks.js'
import { isFiller } from '../../common/padding.js'
import type { FileEntry } from '../../format.js'
import { KINDS, type Layout } from './layout.js'

const COMBINED_HEADER = 8
const ENTRY_BYTES = 3
const MAX_ENTRIES = 256
const NO_OFFSET = 0xfffff

export interface Location {
  number: number
  volume: number
  offset: number
}

const isAtStart = ({ volume, offset }: Location): boolean => volume === 0 && offset === 0

function parseTable(table: Buffer): Location[] {
  const reader = bigEndian(table)
  return reader
    .list(Math.min(MAX_ENTRIES, Math.floor(table.length / ENTRY_BYTES)), number => {
      const high = reader.u8()
      return { number, volume: high >> 4, offset: ((high & 15) << 16) | reader.u16() }
    })
    .filter(({ offset }) => offset !== NO_OFFSET)
}

/** How many entries come before the row of equal filler bytes at the end, if there is one. */
function entriesBeforeFiller(table: Buffer): number {
  const last = table.at(-1)
  if (last === undefined || !isFiller(last)) return Infinity
  return Math.ceil((table.findLastIndex(byte => byte !== last) + 1) / ENTRY_BYTES)
}

/** Zeros are also the entry of volume 0's first resource, so one stays if no other leads there. */
function withoutPadding(files: readonly Buffer[]): Location[][] {
  const all = files.map(parseTable)
  const counts = files.map(entriesBeforeFiller)
  const tables = all.map((table, kind) => table.filter(({ number }) => number < counts[kind]!))
  if (tables.flat().some(isAtStart)) return tables
  const doubtful = all.flatMap((table, kind) => {
    const first = table[tables[kind]!.length]
    return first && isAtStart(first) ? { kind, first, isAlone: table.at(-1) === first } : []
  })
  // No table ends with an absent entry, and every game has a logic.
  const isNeeded = ({ kind, first }: (typeof doubtful)[number]): boolean =>
    first.number === 0 ? kind === 0 : tables[kind]!.at(-1)?.number !== first.number - 1
  const real = doubtful.find(each => each.isAlone) ?? doubtful.find(isNeeded) ?? doubtful[0]
  if (real) tables[real.kind]!.push(real.first)
  return tables
}

async function contentOf(file: FileEntry | undefined): Promise<Buffer> {
  if (!file) return Buffer.alloc(0)
  return readStart(file.bytes, 0x10000 + MAX_ENTRIES * ENTRY_BYTES).catch((error: unknown) => {
    throw located(`the directory ${file.name}`, error)
  })
}

/** One table for each kind, or `undefined` if the directory file is something else. */
export async function readTables({
  version,
  directories,
}: Layout): Promise<Location[][] | undefined> {
  const files = await mapInTurn(directories, contentOf)
  if (version === 2) return withoutPadding(files)
  const combined = files[0]!
  if (combined.length < 2 || combined.readUInt16LE() !== COMBINED_HEADER) return undefined
  const header = littleEndian(combined)
  const starts = header.list(KINDS.length, () => header.u16())
  return withoutPadding(
    starts.map((start, index) => {
      const end = starts[index + 1] ?? combined.length
      if (end < start) throw damaged('the directory is cut short, or its tables are out of order')
      return combined.subarray(start, end)
    }),
  )
}
