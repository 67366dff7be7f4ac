/** LIB, the archive. */
import { decoderFor } from '../../../io/code-pages.js'
import { damaged, isDamage } from '../../../io/errors.js'
import { littleEndian, untilNul } from '../../../io/reader.js'
import { type ByteSource, readRange, readStart, slice, unreadable } from '../../../io/source.js'
import { mapInTurn } from '../../../io/tasks.js'
import { tracer } from '../../../io/trace.js'
import { withEntryCount } from '../../common/summary.js'
import {
  type Archive,
  type Candidate,
  type Context,
  type FileEntry,
  type FileType,
  reject,
  Score,
  type ProbeResult,
} from '../../format.js'
import { objectionToHeader } from './blocks.js'

const trace = tracer('alg')

export const MAGIC = 0x03fc
const HEADER_BYTES = 6
const RECORD_BYTES = 17
const NAME_BYTES = 13
const LENGTH_BYTES = 4

interface Member {
  offset: number
  name: Buffer
}

async function readIndex(source: ByteSource): Promise<Member[]> {
  const start = littleEndian(await readStart(source, HEADER_BYTES), 2).u32()
  if (start < HEADER_BYTES || start + 2 > source.size) {
    throw damaged(`the index should be at byte ${start}, and the file has ${source.size}`)
  }
  const count = (await readRange(source, start, 2)).readUInt16LE()
  const reader = littleEndian(
    await readRange(source, start + 2, Math.min(count * RECORD_BYTES, source.size - start - 2)),
  )
  const members: Member[] = []
  while (reader.remaining >= RECORD_BYTES) {
    const member = { offset: reader.u32(), name: untilNul(reader.take(NAME_BYTES)) }
    // The closing record has no name.
    if (member.name.length === 0) return members
    members.push(member)
  }
  if (members.length < count - 1) {
    throw damaged(`the index is cut short after ${members.length} of its ${count} records`)
  }
  return members
}

/** Two bytes of magic are weak, and compilers make .lib files too. */
async function probe({ file: { bytes }, head, forced }: Candidate): Promise<ProbeResult> {
  if (littleEndian(head).u16() !== MAGIC) return reject('it lacks the magic number of a LIB')
  // A cut archive has lost its index, but still opens with a clip.
  if (forced || !objectionToHeader(head.subarray(HEADER_BYTES + LENGTH_BYTES))) {
    return { score: Score.shortMagic }
  }
  const members = await readIndex(bytes)
  const sound = members.filter(
    ({ offset, name }) =>
      offset >= HEADER_BYTES &&
      offset + LENGTH_BYTES <= bytes.size &&
      name.every(byte => byte >= 0x20),
  )
  return sound.length * 2 > members.length
    ? { score: Score.shortMagic }
    : reject('its index names no members inside it')
}

async function memberBytes(source: ByteSource, offset: number): Promise<ByteSource> {
  try {
    return slice(
      source,
      offset + LENGTH_BYTES,
      (await readRange(source, offset, LENGTH_BYTES)).readUInt32LE(),
    )
  } catch (error) {
    if (isDamage(error)) return unreadable(0, error)
    throw error
  }
}

async function open({ bytes }: FileEntry, { encoding }: Context): Promise<Archive> {
  const members = await readIndex(bytes)
  trace('%d members', members.length)
  const decode = decoderFor(encoding, 'cp437')
  return {
    summary: withEntryCount('an American Laser Games LIB', members.length),
    scanChildren: true,
    list: () =>
      mapInTurn(members, async ({ name, offset }) => ({
        type: 'file',
        name: decode(name),
        bytes: await memberBytes(bytes, offset),
      })),
  }
}

export const lib: FileType = { probe, open }
