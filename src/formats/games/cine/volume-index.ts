/** VOL.CNF, Operation Stealth's index of which part file holds what. */
import { damaged } from '../../../io/errors.js'
import { bigEndian, holdsText, untilNul } from '../../../io/reader.js'
import { type ByteSource, readStart, slice } from '../../../io/source.js'
import { readForText } from '../../common/text-siblings.js'
import type { Context } from '../../format.js'
import { storedOrPacked } from './part.js'

export const PACKED_MAGIC = 'ABASECP'
const PACKED_HEADER_BYTES = 16
const RECORD_BYTES = 20

interface Volume {
  name: Buffer
  disk: number
  entries: Buffer[]
}

/** An 11-byte name is 8 and 3 characters, padded with spaces. */
function entryName(field: Buffer): Buffer {
  if (field.length !== 11) return untilNul(field)
  const parts = [field.subarray(0, 8), field.subarray(8)].map(part =>
    untilNul(part).toString('latin1').trimEnd(),
  )
  return Buffer.from(parts.filter(Boolean).join('.'), 'latin1')
}

function parseBody(body: Buffer, wasPacked: boolean): Volume[] {
  const reader = bigEndian(body)
  const count = reader.u16()
  const recordBytes = reader.u16()
  const records = reader.list(count, () => {
    const record = bigEndian(reader.take(recordBytes))
    return { name: untilNul(record.take(8)), disk: record.skip(6).s16() }
  })
  const lists = records.map(() => reader.take(reader.u32()))
  const width = (wasPacked ? [11, 13] : [13, 11]).find(each =>
    lists.every(list => list.length % each === 0),
  )
  if (!width) throw damaged('its names are neither 11 nor 13 bytes long')
  return records.map((record, index) => {
    const names = bigEndian(lists[index]!)
    return {
      ...record,
      entries: names.list(names.remaining / width, () => entryName(names.take(width))),
    }
  })
}

/** `undefined` if it only shares the name. */
export async function readVolumes(
  source: ByteSource,
  { store }: Context,
): Promise<Volume[] | undefined> {
  const head = await readStart(source, PACKED_HEADER_BYTES)
  if (holdsText(head, PACKED_MAGIC)) {
    const reader = bigEndian(head, 8)
    const size = reader.u32()
    const packedSize = reader.u32()
    const body = storedOrPacked(
      slice(source, PACKED_HEADER_BYTES, packedSize),
      packedSize,
      size,
      store,
    )
    return parseBody(await readForText(body), true)
  }
  if (head.length < 4 || head.readUInt16BE() === 0 || head.readUInt16BE(2) !== RECORD_BYTES) {
    return undefined
  }
  return parseBody(await readForText(source), false)
}
