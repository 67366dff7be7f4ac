/** The archives and packed streams that 7-Zip reads for us. */
import { crc32 } from 'node:zlib'
import { unpackedBySevenZip } from '../../../compression/seven-zip/run.js'
import { holdsText } from '../../../io/reader.js'
import { readStart } from '../../../io/source.js'
import { alsoInParts } from '../../common/split.js'
import { wrapperOf } from '../../common/wrapper.js'
import { type FileType, type Format, reject, Score } from '../../format.js'
import { type Kind, openArchive } from './archive.js'
import { ARJ } from './arj.js'
import { typeOf } from './self-extractor.js'

const SEVEN_ZIP_MAGIC = '7z\xbc\xaf\x27\x1c'

const SEVEN_ZIP: Kind = {
  type: '7z',
  what: 'a 7z archive',
  mark: [SEVEN_ZIP_MAGIC, 0],
  matches: head => holdsText(head, SEVEN_ZIP_MAGIC),
  isSound: head => head.length >= 32 && head.readUInt32LE(8) === crc32(head.subarray(12, 32)),
}

function singleVolume(kind: Kind, score: number): FileType {
  return typeOf(kind, score, ({ bytes }, context) => openArchive(kind, [bytes], context))
}

export const sevenZip: Format = {
  name: '7z',
  container: true,
  files: [alsoInParts('7z', singleVolume(SEVEN_ZIP, Score.magic))],
}

export const arj: Format = {
  name: 'arj',
  container: true,
  files: [singleVolume(ARJ, Score.shortMagic)],
}

/** A packed stream around another container: .tar.xz and its like. */
function stream(name: string, magic: RegExp, hasChecksums: (head: Buffer) => boolean): Format {
  const type: FileType = {
    probe: ({ head }) =>
      magic.test(head.toString('latin1', 0, 10))
        ? { score: Score.shortMagic }
        : reject(`it lacks the magic number of ${name}`),
    open: async ({ bytes }, { store }) => ({
      ...(await wrapperOf(bytes, () => unpackedBySevenZip(bytes, name), undefined, store)),
      hasChecksums: hasChecksums(await readStart(bytes, 8)),
    }),
  }
  return { name, container: true, wraps: true, files: [type] }
}

export const xz = stream('xz', /^\xfd7zXZ/, head => head[7] !== 0)
export const bzip2 = stream('bzip2', /^BZh[1-9]1AY&SY/, () => true)
export const zstd = stream('zstd', /^\(\xb5\/\xfd/, head => (head[4]! & 4) !== 0)
