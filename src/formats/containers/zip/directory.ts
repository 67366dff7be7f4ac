/** A ZIP's central directory, read by yauzl. */
import type Yauzl from 'yauzl'
import { damaged, RetroError } from '../../../io/errors.js'
import { checkLimit } from '../../../io/limits.js'
import { type ByteSource, readRange } from '../../../io/source.js'
import { breathe } from '../../../io/tasks.js'

const END_MARK = 'PK\x05\x06'
const END_RECORD_BYTES = 22
const MOST_COMMENT_BYTES = 0xffff

export type Member = Yauzl.Entry

export interface CentralDirectory {
  members: Member[]
  /** The name that a member declares as Unicode, if it does. */
  unicodeName: (member: Member) => string | undefined
  dataOffset: (member: Member) => Promise<number>
}

const UTF8_FLAG = 0x800
const UNICODE_PATH_FIELD = 0x7075

function asOurs(error: unknown): never {
  throw error instanceof RetroError
    ? error
    : damaged(`the ZIP is broken: ${(error as Error).message}`)
}

/** Old modem transfers padded files, and yauzl wants the end record to be the end. */
async function sizeWithoutPadding(source: ByteSource): Promise<number> {
  const start = Math.max(0, source.size - END_RECORD_BYTES - MOST_COMMENT_BYTES)
  const tail = await readRange(source, start, source.size - start)
  const at =
    tail.length < END_RECORD_BYTES
      ? -1
      : tail.lastIndexOf(END_MARK, tail.length - END_RECORD_BYTES, 'latin1')
  if (at < 0) throw damaged('the ZIP is cut short: its central directory is missing')
  return Math.min(
    source.size,
    start + at + END_RECORD_BYTES + tail.readUInt16LE(at + END_RECORD_BYTES - 2),
  )
}

export async function readCentralDirectory(source: ByteSource): Promise<CentralDirectory> {
  // Loaded on first use, to keep it out of every other start.
  const { default: yauzl } = await import('yauzl')
  const reader = new (class extends yauzl.RandomAccessReader {
    override read(
      target: Buffer,
      offset: number,
      length: number,
      position: number,
      done: (error: Error | null) => void,
    ): void {
      readRange(source, position, length).then(bytes => {
        bytes.copy(target, offset)
        done(null)
      }, done)
    }
  })()
  // Names are decoded by us: yauzl would refuse the whole archive for one unsafe path.
  const options = { autoClose: false, decodeStrings: false, validateEntrySizes: false }
  const members: Member[] = []
  try {
    const zip = await yauzl.fromRandomAccessReaderPromise(
      reader,
      await sizeWithoutPadding(source),
      options,
    )
    checkLimit('entries', zip.entryCount)
    for await (const member of zip.eachEntry()) {
      members.push(member)
      await breathe()
    }
    return {
      members,
      unicodeName: ({ generalPurposeBitFlag: flags, fileNameRaw, extraFields }) =>
        flags & UTF8_FLAG || extraFields.some(field => field.id === UNICODE_PATH_FIELD)
          ? yauzl.getFileNameLowLevel(flags, fileNameRaw, extraFields, false)
          : undefined,
      dataOffset: member =>
        zip
          .readLocalFileHeaderPromise(member, { minimal: true })
          .then(header => header.fileDataStart, asOurs),
    }
  } catch (error) {
    asOurs(error)
  }
}
