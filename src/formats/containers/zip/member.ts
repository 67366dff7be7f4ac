/** A member's bytes. Apart from a look at its start, none is served before its CRC has been checked. */
import { crc32 } from 'node:zlib'
import { inflate, inflated } from '../../../compression/deflate.js'
import { unpackedBySevenZip } from '../../../compression/seven-zip/run.js'
import { type Damage, damaged, Unsupported } from '../../../io/errors.js'
import { join, le16, le32 } from '../../../io/fields.js'
import { checkLimit, checkRatio } from '../../../io/limits.js'
import { once } from '../../../io/memo.js'
import { holdsText } from '../../../io/reader.js'
import {
  type ByteSource,
  chunksOf,
  concat,
  gather,
  readRange,
  readStart,
  slice,
  unreadable,
  withAllBytes,
} from '../../../io/source.js'
import type { Store } from '../../../io/store.js'
import { checkStrongRatio, exactly, MAX_IN_MEMORY, unpacked } from '../../common/unpacked.js'
import type { Member } from './directory.js'

const STORED = 0
const DEFLATED = 8
/** Shrink, implode, Deflate64, bzip2, LZMA, Zstandard, xz and PPMd. */
const LEFT_TO_SEVEN_ZIP = [1, 6, 9, 12, 14, 93, 95, 98]
const ENCRYPTED = 0x01
const SIZES_FOLLOW = 0x08
const LOCAL_HEADER_BYTES = 30
const SMALL_BYTES = 64 * 1024

/** An archive may have very many members, so each is one object with no more than it needs. */
abstract class MemberData {
  readonly size: number
  protected readonly packedSize: number
  protected readonly crc: number
  private readonly headerOffset: number
  private dataOffset = 0

  constructor(
    private readonly archive: ByteSource,
    member: Member,
  ) {
    this.size = member.size
    this.packedSize = member.packedSize
    this.crc = member.crc
    this.headerOffset = member.headerOffset
  }

  protected async packed(): Promise<ByteSource> {
    if (this.dataOffset === 0) {
      const header = await readRange(this.archive, this.headerOffset, LOCAL_HEADER_BYTES)
      if (!holdsText(header, 'PK\x03\x04')) throw damaged('its header is not where the ZIP says')
      this.dataOffset =
        this.headerOffset + header.length + header.readUInt16LE(26) + header.readUInt16LE(28)
    }
    return slice(this.archive, this.dataOffset, this.packedSize)
  }

  protected async *checked(chunks: AsyncIterable<Buffer> | Buffer[]): AsyncGenerator<Buffer> {
    let crc = 0
    for await (const chunk of exactly(this.size, chunks)) {
      crc = crc32(chunk, crc)
      yield chunk
    }
    if (crc !== this.crc) throw damaged('it fails its CRC')
  }
}

class StoredMember extends MemberData implements ByteSource {
  private isVerified = false
  private verify: (() => Promise<void>) | undefined

  async readInto(target: Buffer, offset: number): Promise<void> {
    if (!this.isVerified) {
      this.verify ??= once(() => this.readThrough())
      await this.verify()
    }
    return (await this.packed()).readInto(target, offset)
  }

  async start(length: number): Promise<Buffer> {
    return readStart(await this.packed(), Math.min(length, this.size))
  }

  private async readThrough(): Promise<void> {
    // Only the checksum at the end matters.
    for await (const chunk of this.checked(chunksOf(await this.packed()))) void chunk
    this.isVerified = true
    this.verify = undefined
  }
}

class DeflatedMember extends MemberData {
  bytes(store: Store): ByteSource {
    const { size } = this
    if (Math.max(size, this.packedSize) <= SMALL_BYTES) {
      return store.bytes(size, this.inflateAtOnce.bind(this))
    }
    const start = (length: number): Promise<Buffer> =>
      gather(this.chunks(length), Math.min(length, size))
    return unpacked(store, size, () => this.checked(this.chunks(size)), start)
  }

  private async inflateAtOnce(): Promise<Buffer> {
    const bytes = await withAllBytes(await this.packed(), packed => inflate(packed, this.size + 1))
    return gather(this.checked([bytes]), this.size, { toEnd: true })
  }

  private async *chunks(wanted: number): AsyncGenerator<Buffer> {
    checkLimit('spooledBytes', this.size)
    checkRatio(this.packedSize, this.size)
    yield* inflated(await this.packed(), wanted)
  }
}

class SevenZipMember extends MemberData {
  bytes(store: Store, { flags, method }: Member): ByteSource {
    const { size } = this
    const start = (length: number): Promise<Buffer> => gather(this.chunks(flags, method), length)
    return unpacked(
      store,
      size,
      () => this.checked(this.chunks(flags, method)),
      size > MAX_IN_MEMORY ? start : undefined,
    )
  }

  private async *chunks(flags: number, method: number): AsyncGenerator<Buffer> {
    checkLimit('spooledBytes', Math.max(this.size, this.packedSize))
    checkStrongRatio(this.packedSize, this.size)
    yield* unpackedBySevenZip(this.aloneInZip(await this.packed(), flags, method), 'zip')
  }

  /** A ZIP of this member alone, so that 7-Zip need neither read our directory nor find a name in it. */
  private aloneInZip(packed: ByteSource, flags: number, method: number): ByteSource {
    const facts = join(
      le16(20, flags & ~SIZES_FOLLOW, method, 0, 0),
      le32(this.crc, packed.size, this.size),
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
}

function objectionTo(
  { flags, method, packedSize }: Member,
  archive: ByteSource,
): Damage | undefined {
  if (flags & ENCRYPTED) {
    return new Unsupported('it is encrypted; unpack the ZIP with its password first')
  }
  if (![STORED, DEFLATED, ...LEFT_TO_SEVEN_ZIP].includes(method)) {
    return new Unsupported(`its compression method ${method} is not read; unpack the ZIP first`)
  }
  return packedSize > archive.size
    ? damaged(`it declares ${packedSize} packed bytes, more than the ZIP has`)
    : undefined
}

export function memberBytes(archive: ByteSource, member: Member, store: Store): ByteSource {
  const objection = objectionTo(member, archive)
  if (objection) return unreadable(member.size, objection)
  if (member.method === STORED) return new StoredMember(archive, member)
  if (member.method === DEFLATED) return new DeflatedMember(archive, member).bytes(store)
  return new SevenZipMember(archive, member).bytes(store, member)
}
