/** A member's bytes. Apart from a look at its start, none is served before its CRC has been checked. */
import { crc32 } from 'node:zlib'
import { inflate, inflated } from '../../../compression/deflate.js'
import { damageIn, runSevenZip } from '../../../compression/seven-zip/run.js'
import { damaged } from '../../../io/errors.js'
import { join, le16, le32 } from '../../../io/fields.js'
import { checkLimit, checkRatio } from '../../../io/limits.js'
import { holdsText } from '../../../io/reader.js'
import {
  type ByteSource,
  chunksOf,
  concat,
  deferred,
  gather,
  readRange,
  readStart,
  slice,
  unreadable,
  withAllBytes,
} from '../../../io/source.js'
import type { Store } from '../../../io/store.js'
import { once } from '../../../io/tasks.js'
import { checkStrongRatio, exactly, MAX_IN_MEMORY, unpacked } from '../../common/unpacked.js'
import type { Context } from '../../format.js'
import type { Member } from './directory.js'

const STORED = 0
const DEFLATED = 8
/** Shrink, implode, Deflate64, bzip2, LZMA, Zstandard, xz and PPMd. */
const LEFT_TO_SEVEN_ZIP = [1, 6, 9, 12, 14, 93, 95, 98]
const ENCRYPTED = 0x01
const SIZES_FOLLOW = 0x08
const LOCAL_HEADER_BYTES = 30
const SMALL_BYTES = 64 * 1024

async function* checked(chunks: AsyncIterable<Buffer>, member: Member): AsyncGenerator<Buffer> {
  let crc = 0
  for await (const chunk of exactly(member.size, chunks)) {
    crc = crc32(chunk, crc)
    yield chunk
  }
  if (crc !== member.crc) throw damaged('it fails its CRC')
}

function storedBytes(packed: ByteSource, member: Member): ByteSource {
  const verified = once(async () => {
    for await (const chunk of checked(chunksOf(packed), member)) void chunk
  })
  return {
    size: member.size,
    readInto: (target, offset) => verified().then(() => packed.readInto(target, offset)),
    start: length => readStart(packed, Math.min(length, member.size)),
  }
}

function deflatedBytes(packed: ByteSource, member: Member, store: Store): ByteSource {
  const { size } = member
  async function* atOnce(): AsyncGenerator<Buffer> {
    yield await withAllBytes(packed, bytes => inflate(bytes, SMALL_BYTES))
  }
  if (Math.max(size, packed.size) <= SMALL_BYTES) {
    return unpacked(store, size, () => checked(atOnce(), member))
  }
  const chunks = (wanted: number): AsyncIterable<Buffer> => {
    checkLimit('spooledBytes', size)
    checkRatio(packed.size, size)
    return inflated(packed, wanted)
  }
  const start = async (length: number): Promise<Buffer> =>
    gather(chunks(length), Math.min(length, size))
  return unpacked(store, size, () => checked(chunks(size), member), start)
}

/** A ZIP of this member alone, so that 7-Zip need neither read our directory nor find a name in it. */
function aloneInZip(packed: ByteSource, { flags, method, crc, size }: Member): ByteSource {
  const facts = join(
    le16(20, flags & ~SIZES_FOLLOW, method, 0, 0),
    le32(crc, packed.size, size),
    le16(1, 0),
  )
  const local = join('PK\x03\x04', facts, 'a')
  const central = join('PK\x01\x02', le16(20), facts, le16(0, 0, 0), le32(0, 0), 'a')
  const end = join(
    'PK\x05\x06',
    le16(0, 0, 1, 1),
    le32(central.length, local.length + packed.size),
    le16(0),
  )
  return concat([local, packed, central, end])
}

function otherwisePackedBytes(
  packed: ByteSource,
  member: Member,
  { store, nesting }: Context,
): ByteSource {
  const { size } = member
  async function* chunks(): AsyncGenerator<Buffer> {
    checkLimit('spooledBytes', Math.max(size, packed.size))
    checkStrongRatio(packed.size, size)
    const archive = aloneInZip(packed, member)
    for await (const event of runSevenZip({ archive, nesting, words: ['e', '-so', '-tzip'] })) {
      if (typeof event !== 'string') yield event
      else if (damageIn(event)) throw damageIn(event)!
    }
  }
  const start = (length: number): Promise<Buffer> => gather(chunks(), length)
  return unpacked(
    store,
    size,
    () => checked(chunks(), member),
    size > MAX_IN_MEMORY ? start : undefined,
  )
}

function objectionTo(
  { flags, method, packedSize }: Member,
  archive: ByteSource,
): string | undefined {
  if (flags & ENCRYPTED) return 'it is encrypted; unpack the ZIP with its password first'
  if (![STORED, DEFLATED, ...LEFT_TO_SEVEN_ZIP].includes(method)) {
    return `its compression method ${method} is not read; unpack the ZIP first`
  }
  return packedSize > archive.size
    ? `it declares ${packedSize} packed bytes, more than the ZIP has`
    : undefined
}

async function packedBytes(
  archive: ByteSource,
  { headerOffset, packedSize }: Member,
): Promise<ByteSource> {
  const header = await readRange(archive, headerOffset, LOCAL_HEADER_BYTES)
  if (!holdsText(header, 'PK\x03\x04')) throw damaged('its header is not where the ZIP says')
  return slice(
    archive,
    headerOffset + header.length + header.readUInt16LE(26) + header.readUInt16LE(28),
    packedSize,
  )
}

export function memberBytes(archive: ByteSource, member: Member, context: Context): ByteSource {
  const objection = objectionTo(member, archive)
  if (objection) return unreadable(member.size, damaged(objection))
  const packed = deferred(member.packedSize, () => packedBytes(archive, member))
  if (member.method === STORED) return storedBytes(packed, member)
  return member.method === DEFLATED
    ? deflatedBytes(packed, member, context.store)
    : otherwisePackedBytes(packed, member, context)
}
