/** RAR 4 and 5, of one volume or several. */
import { crc32 } from 'node:zlib'
import { extensionOfVolume } from '../../../compression/seven-zip/rar-volumes.js'
import { decimal } from '../../../io/numbers.js'
import { type ByteReader, holdsText, littleEndian } from '../../../io/reader.js'
import { readRange, readStart } from '../../../io/source.js'
import { dosDate } from '../../common/dates.js'
import { absentPart } from '../../common/split.js'
import {
  type Context,
  type FileType,
  type Format,
  HEAD_BYTES,
  type ProbeResult,
  reject,
  Score,
} from '../../format.js'
import { type Correction, type Kind, openArchive } from './archive.js'
import { typeOf } from './self-extractor.js'

const MAGIC_4 = 'Rar!\x1a\x07\0'
const MAGIC_5 = 'Rar!\x1a\x07\x01\0'
const Block = { file: 0x74, end: 0x7b } as const
const Flag = {
  volume: 0x1,
  continued: 0x1,
  firstVolume: 0x100,
  large: 0x100,
  hasData: 0x8000,
} as const
const MADE_ON_UNIX = 3
const UNIX_LINK = 0xa
/** `.r00` to `.z99`. */
const MAX_VOLUMES = 900

/** RAR 4 has local times, which 7-Zip reads by today's offset, and it does not print the attributes. */
function correctionBy(header: Buffer): Correction {
  const reader = littleEndian(header, 15)
  const system = reader.u8()
  const [time, date] = reader.skip(4).list(2, () => reader.u16())
  const attributes = reader.skip(4).u32()
  return member => {
    const evenSeconds = dosDate(date!, time!)
    member.mtimeMs = evenSeconds && evenSeconds + ((member.mtimeMs ?? 0) % 2000)
    member.isLink = system === MADE_ON_UNIX && attributes >> 12 === UNIX_LINK
  }
}

const RAR_4: Kind = {
  type: 'rar',
  what: 'a RAR archive',
  mark: [MAGIC_4, 0],
  matches: head => holdsText(head, MAGIC_4),
  isSound: head =>
    head.length >= 20 && head.readUInt16LE(7) === (crc32(head.subarray(9, 20)) & 0xffff),
  async *corrections(volume) {
    for (let at = MAGIC_4.length; at < volume.size;) {
      const fixed = await readRange(volume, at, 7)
      const flags = fixed.readUInt16LE(3)
      const size = fixed.readUInt16LE(5)
      if (fixed[2] === Block.end || size < fixed.length) return
      const header = await readRange(volume, at, size)
      const isFile = fixed[2] === Block.file
      if (isFile && !(flags & Flag.continued)) yield correctionBy(header)
      at += size
      if (isFile || flags & Flag.hasData) at += littleEndian(header, 7).u32()
      if (isFile && flags & Flag.large) at += littleEndian(header, 32).u32() * 2 ** 32
    }
  },
}

const RAR_5: Kind = {
  type: 'rar5',
  what: 'a RAR 5 archive',
  mark: [MAGIC_5, 0],
  matches: head => holdsText(head, MAGIC_5),
  isSound: head =>
    head.length > 13 && head.readUInt32LE(8) === crc32(head.subarray(12, 13 + head[12]!)),
}

/** RAR 5's numbers have seven bits in each byte, the lowest first. */
function numberIn(reader: ByteReader): number {
  const byte = reader.u8()
  return (byte & 0x7f) + (byte & 0x80 ? 128 * numberIn(reader) : 0)
}

/** Whether a file is a volume of several. Where its index is encrypted, or it is older than RAR 3, the name tells which. */
function placeOf(head: Buffer, name: string): 'alone' | 'first' | 'later' {
  const byName =
    nameOfVolume(name, 0).toLowerCase() === name.toLowerCase().replace(/\.exe$/, '.rar')
      ? 'first'
      : 'later'
  if (RAR_4.matches(head)) {
    const flags = littleEndian(head, 10).u16()
    if (!(flags & Flag.volume)) return 'alone'
    return flags & Flag.firstVolume ? 'first' : byName
  }
  const reader = littleEndian(head.subarray(0, 64), MAGIC_5.length + 4)
  const [, type, headerFlags] = reader.list(3, () => numberIn(reader))
  if (type !== 1) return byName === 'later' ? 'later' : 'alone'
  if (headerFlags! & 1) numberIn(reader)
  const flags = numberIn(reader)
  if (!(flags & 1)) return 'alone'
  return flags & 2 ? 'later' : 'first'
}

/** Volumes are named `game.part1.rar`, `game.part2.rar`, or else `game.rar`, `game.r00`. `index` counts from 0. */
function nameOfVolume(anyVolume: string, index: number): string {
  const [, start, digits] = /^(.*\.part)(\d+)\.(?:rar|exe)$/i.exec(anyVolume) ?? []
  if (digits) return `${start}${decimal(index + 1, digits.length)}.rar`
  const stem = anyVolume.replace(/\.(rar|exe|[r-z]\d\d)$/i, '')
  return `${stem}.${index === 0 ? 'rar' : extensionOfVolume(index)}`
}

function rarType(kind: Kind): FileType {
  const type = typeOf(kind, Score.magic, async (file, context) => {
    const place = placeOf(await readStart(file.bytes, HEAD_BYTES), file.name)
    if (place === 'alone') return openArchive(kind, [file.bytes], context)
    if (place === 'later') throw absentPart(nameOfVolume(file.name, 0))
    const folder = await context.neighbours()
    const files = [file]
    while (files.length < MAX_VOLUMES && folder.find(nameOfVolume(file.name, files.length))) {
      files.push(folder.find(nameOfVolume(file.name, files.length))!)
    }
    const absence = absentPart(nameOfVolume(file.name, files.length))
    const archive = await openArchive(
      kind,
      files.map(each => each.bytes),
      context,
      absence,
    )
    return { ...archive, dependsOn: files }
  })

  /** A later volume stays a plain file, and is a fault only without the first. */
  async function probeLater(name: string, context: Context): Promise<ProbeResult> {
    const first = nameOfVolume(name, 0)
    const folder = await context.neighbours()
    const hasFirst =
      first !== name && (folder.find(first) ?? folder.find(first.replace(/rar$/, 'exe')))
    return hasFirst ? reject(`it is a later volume of ${first}; open that`) : { score: Score.magic }
  }
  return {
    open: (file, context) => type.open(file, context),
    probe(candidate, context) {
      const { head, file } = candidate
      const isLater =
        kind.matches(head) && head.length >= 32 && placeOf(head, file.name) === 'later'
      return isLater ? probeLater(file.name, context) : type.probe(candidate, context)
    },
  }
}

export const rar: Format = { name: 'rar', container: true, files: [rarType(RAR_4), rarType(RAR_5)] }
