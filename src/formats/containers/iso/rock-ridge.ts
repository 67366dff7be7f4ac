/** Rock Ridge: Unix names, links and deep folders, in the spare bytes of directory records. */
import { holdsText, littleEndian } from '../../../io/reader.js'
import { type ByteSource, readRange } from '../../../io/source.js'
import { dateIn, type DirectoryRecord } from './records.js'
import { SECTOR_BYTES } from './sectors.js'

const FIELD_HEADER_BYTES = 4
const MAX_AREAS = 16
const XA_RECORD_BYTES = 14
const Stamp = { created: 0x01, modified: 0x02, long: 0x80 } as const
const Component = { continued: 1, current: 2, parent: 4, root: 8 } as const

export interface Extensions {
  name?: Buffer
  linkTarget?: Buffer
  mtimeMs?: number
  /** The field that marks a file as packed. */
  zisofs?: Buffer
  /** Where a directory was moved to, for being too deep. */
  movedTo?: number
  /** This is such a directory, in the place that it was moved to. */
  wasMoved: boolean
}

/** An XA disc has a record of its own in front. */
function firstArea({ systemUse }: DirectoryRecord): Buffer {
  return holdsText(systemUse, 'XA', 6) && systemUse[2] === 0
    ? systemUse.subarray(XA_RECORD_BYTES)
    : systemUse
}

/** Asked of the root's own record. */
export function announcesExtensions(record: DirectoryRecord): boolean {
  return holdsText(firstArea(record), 'SP\x07\x01\xbe\xef')
}

function modifiedAt(stamps: Buffer | undefined): number | undefined {
  const flags = stamps?.[0] ?? 0
  if (!stamps || (flags & (Stamp.modified | Stamp.long)) !== Stamp.modified) return undefined
  return dateIn(stamps.subarray(flags & Stamp.created ? 8 : 1))
}

async function readFields(
  disc: ByteSource,
  record: DirectoryRecord,
): Promise<Map<string, Buffer[]>> {
  const fields = new Map<string, Buffer[]>()
  const areas = [firstArea(record)]
  for (const area of areas) {
    const lengthAt = (at: number): number => area[at + 2] ?? 0
    for (let at = 0; lengthAt(at) >= FIELD_HEADER_BYTES; at += lengthAt(at)) {
      const id = area.toString('latin1', at, at + 2)
      const data = area.subarray(at + FIELD_HEADER_BYTES, at + lengthAt(at))
      fields.set(id, [...(fields.get(id) ?? []), data])
      if (id !== 'CE' || areas.length >= MAX_AREAS) continue
      const reader = littleEndian(data)
      const offset = reader.u32() * SECTOR_BYTES + reader.skip(4).u32()
      areas.push(await readRange(disc, offset, Math.min(reader.skip(4).u32(), SECTOR_BYTES)))
    }
  }
  return fields
}

function textOfComponent(flags: number, stored: Buffer): string {
  if (flags & Component.root) return '/'
  if (flags & Component.parent) return '..'
  return flags & Component.current ? '.' : stored.toString('latin1')
}

function linkTargetOf(components: Buffer): Buffer {
  let target = ''
  let separator = ''
  for (const reader = littleEndian(components); reader.remaining > 0;) {
    const flags = reader.u8()
    target += separator + textOfComponent(flags, reader.take(reader.u8()))
    separator = flags & (Component.continued | Component.root) ? '' : '/'
  }
  return Buffer.from(target, 'latin1')
}

export async function readExtensions(
  disc: ByteSource,
  record: DirectoryRecord,
): Promise<Extensions> {
  const fields = await readFields(disc, record)
  // A long value is spread over several fields, each with a byte of flags in front.
  const joined = (id: string): Buffer | undefined =>
    fields.has(id) ? Buffer.concat(fields.get(id)!.map(data => data.subarray(1))) : undefined
  const components = joined('SL')
  const childLink = fields.get('CL')?.[0]
  return {
    name: joined('NM'),
    linkTarget: components && linkTargetOf(components),
    movedTo: childLink && littleEndian(childLink).u32() * SECTOR_BYTES,
    wasMoved: fields.has('RE'),
    mtimeMs: modifiedAt(fields.get('TF')?.[0]),
    zisofs: fields.get('ZF')?.[0] ?? fields.get('Z2')?.[0],
  }
}
