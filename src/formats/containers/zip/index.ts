/** ZIP archives. */
import { decoderFor, utf8Or } from '../../../io/code-pages.js'
import { unlessDamaged } from '../../../io/errors.js'
import { holdsText } from '../../../io/reader.js'
import { type ByteSource, readStart, slice } from '../../../io/source.js'
import { yieldToLoop } from '../../../io/tasks.js'
import { asLink, PathTree } from '../../common/paths.js'
import { alsoInParts } from '../../common/split.js'
import { withEntryCount } from '../../common/summary.js'
import {
  type Archive,
  type Candidate,
  type Context,
  type Entry,
  type FileEntry,
  type Format,
  type ProbeResult,
  reject,
  Score,
} from '../../format.js'
import { findDirectory, type Member, readCentralDirectory } from './directory.js'
import { memberBytes } from './member.js'

/** A first member, an empty archive, and the marks of one that could have been split. */
const MAGICS = ['PK\x03\x04', 'PK\x05\x06', 'PK00PK\x03\x04', 'PK\x07\x08PK\x03\x04']
const MADE_ON_UNIX = 3
const UNIX_LINK = 0xa
const UNIX_FOLDER = 0x4
const DOS_FOLDER = 0x10
const MACBINARY_HEADER_BYTES = 128

/** A MacBinary file has a resource fork after its data, which would hide the end of the ZIP. */
function withoutForks(bytes: ByteSource, head: Buffer): ByteSource {
  const isMacBinary = head[0] === 0 && holdsText(head, 'PK', MACBINARY_HEADER_BYTES)
  const end = isMacBinary ? MACBINARY_HEADER_BYTES + head.readUInt32BE(83) : Infinity
  return end < bytes.size && end > MACBINARY_HEADER_BYTES ? slice(bytes, 0, end) : bytes
}

/** Throws if a record is broken. */
async function countOf(members: () => Generator<Member>): Promise<number> {
  let count = 0
  for (const records = members(); !records.next().done; count++) await yieldToLoop()
  return count
}

/** A program that unpacks itself is a program first, so only the user's word makes it an archive. */
async function probe({ file, head, isSource }: Candidate): Promise<ProbeResult> {
  if (/\.z\d\d$/i.test(file.name) && !(await findDirectory(file.bytes))) {
    return reject('it is a part of a spanned ZIP')
  }
  if (MAGICS.some(magic => holdsText(head, magic))) return { score: Score.magic }
  const bytes = withoutForks(file.bytes, head)
  const count =
    isSource && (await unlessDamaged(async () => countOf(await readCentralDirectory(bytes))))
  // Below every format that might merely have a ZIP as its last entry.
  return count ? { score: Score.last } : reject('it lacks the magic number of a ZIP')
}

async function entriesOf(
  archive: ByteSource,
  members: Iterable<Member>,
  { encoding, store }: Context,
): Promise<Entry[]> {
  const decode = utf8Or(decoderFor(encoding, 'cp437'))
  const tree = new PathTree(/[/\\]/)
  for (const member of members) {
    const { size, mtimeMs, attributes } = member
    const name = member.unicodeName ?? decode(member.name)
    const unixType = member.system === MADE_ON_UNIX ? attributes >>> 28 : 0
    const isFolder = /[/\\]$/.test(name) || attributes & DOS_FOLDER || unixType === UNIX_FOLDER
    if (isFolder && size === 0) tree.addFolder(name, mtimeMs)
    else {
      const file: FileEntry = {
        type: 'file',
        name,
        mtimeMs,
        bytes: memberBytes(archive, member, store),
      }
      tree.add(unixType === UNIX_LINK ? await asLink(file) : file)
    }
    await yieldToLoop()
  }
  return tree.entries
}

async function open(file: FileEntry, context: Context): Promise<Archive> {
  const archive = withoutForks(file.bytes, await readStart(file.bytes, MACBINARY_HEADER_BYTES + 2))
  const members = await readCentralDirectory(archive)
  return {
    summary: withEntryCount('a ZIP archive', await countOf(members)),
    scanChildren: true,
    hasChecksums: true,
    list: () => entriesOf(archive, members(), context),
  }
}

export const zip: Format = {
  name: 'zip',
  container: true,
  files: [alsoInParts('zip', { probe, open })],
}
