/** LHA. Its headers are walked here too, for the links, empty folders and dates that 7-Zip gets wrong. */
import { Unsupported } from '../../../io/errors.js'
import { sum } from '../../../io/numbers.js'
import { holdsText, littleEndian, untilNul } from '../../../io/reader.js'
import { type ByteSource, readRange, readStart } from '../../../io/source.js'
import { dosDate } from '../../common/dates.js'
import { type Archive, type Context, type FileEntry, type Format, Score } from '../../format.js'
import { type Correction, type Kind, openArchive } from './archive.js'
import { typeOf } from './self-extractor.js'

const LEVEL_OFFSET = 20
const FIXED_BYTES = 22
const Extension = { name: 0x01, folder: 0x02, unixMode: 0x50, unixTime: 0x54 } as const
const UNIX_LINK = 0xa

interface Header {
  /** The name without its folders, which is empty for a folder itself. */
  name: Buffer
  mtimeMs: number | undefined
  unixMode: number
  /** Where the next header starts. */
  end: number
}

/** Each extension ends with the size of the next. Tells where they end. */
async function readExtensions(archive: ByteSource, start: number, header: Header): Promise<number> {
  let at = start + 2
  let size = (await readRange(archive, start, 2)).readUInt16LE()
  while (size > 0) {
    const reader = littleEndian(await readRange(archive, at, size))
    const type = reader.u8()
    const data = reader.take(size - 3)
    if (type === Extension.name) header.name = data
    if (type === Extension.unixMode) header.unixMode = littleEndian(data).u16()
    if (type === Extension.unixTime) header.mtimeMs = littleEndian(data).u32() * 1000
    at += size
    size = reader.u16()
  }
  return at
}

async function readHeader(archive: ByteSource, at: number, fixed: Buffer): Promise<Header> {
  const level = fixed[LEVEL_OFFSET]
  const packedSize = fixed.readUInt32LE(7)
  if (level === 2) {
    const end = at + fixed.readUInt16LE() + packedSize
    const header = {
      name: Buffer.alloc(0),
      mtimeMs: fixed.readUInt32LE(15) * 1000,
      unixMode: 0,
      end,
    }
    await readExtensions(archive, at + 24, header)
    return header
  }
  const size = fixed[0]! + 2
  const reader = littleEndian(await readRange(archive, at, size), FIXED_BYTES - 1)
  const name = reader.take(reader.u8())
  const mtimeMs = dosDate(fixed.readUInt16LE(17), fixed.readUInt16LE(15))
  // At level 1, the packed size takes in the extensions.
  const header = { name, mtimeMs, unixMode: 0, end: at + size + packedSize }
  if (level === 1) await readExtensions(archive, at + size - 2, header)
  else if (reader.remaining >= 10 && reader.skip(2).u8() === 'U'.charCodeAt(0)) {
    header.mtimeMs = reader.skip(1).u32() * 1000
    header.unixMode = reader.u16()
  }
  return header
}

function correctionBy({ name, mtimeMs, unixMode }: Header): Correction {
  return member => {
    member.mtimeMs = mtimeMs
    // The Amiga's LHA keeps a comment after the name, and marks an empty folder by a path with no name.
    member.isFolder ||= member.size === 0 && /^$|[/\\\xff]$/.test(untilNul(name).toString('latin1'))
    const [, path, target] = /^(.*?)\|(.+)$/s.exec(member.path) ?? []
    if (unixMode >> 12 === UNIX_LINK && target) Object.assign(member, { path, target })
  }
}

/** A header of level 2 need have no checksum, but its extensions must fill it, up to one byte of padding. */
function isSound(head: Buffer): boolean {
  if (head[LEVEL_OFFSET] !== 2) {
    return head[0]! >= FIXED_BYTES && (sum(head.subarray(2, head[0]! + 2)) & 0xff) === head[1]
  }
  const header = head.subarray(0, head.readUInt16LE())
  for (let at = 24; at + 2 <= header.length; at += header.readUInt16LE(at)) {
    if (header.readUInt16LE(at) === 0) return at > 24 && header.length - at <= 3
  }
  return false
}

const LHA: Kind = {
  type: 'lzh',
  what: 'an LHA archive',
  mark: ['-l', 2],
  matches: head =>
    /^-l(h[0-7d]|z[45s])-$/.test(head.toString('latin1', 2, 7)) && head[LEVEL_OFFSET]! <= 3,
  isSound,
  async *corrections(archive) {
    for (let at = 0; at + FIXED_BYTES <= archive.size;) {
      const fixed = await readRange(archive, at, FIXED_BYTES)
      if (fixed[0] === 0 || !holdsText(fixed, '-', 2)) return
      const header = await readHeader(archive, at, fixed)
      yield correctionBy(header)
      at = header.end
    }
  },
}

async function open({ bytes }: FileEntry, context: Context): Promise<Archive> {
  if ((await readStart(bytes, FIXED_BYTES))[LEVEL_OFFSET] === 3) {
    throw new Unsupported(
      'it has LHA headers of level 3, which are not read; unpack the archive first',
    )
  }
  return openArchive(LHA, [bytes], context)
}

export const lha: Format = {
  name: 'lha',
  container: true,
  files: [typeOf(LHA, Score.shortMagic, open)],
}
