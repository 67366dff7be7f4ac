/** tar. Nothing in it is packed, so its headers are walked here and its members read in place. */
import { decoderFor, utf8Or } from '../../../io/code-pages.js'
import { damaged, isDamage, Unsupported } from '../../../io/errors.js'
import { join } from '../../../io/fields.js'
import { checkLimit } from '../../../io/limits.js'
import { roundUp, sum } from '../../../io/numbers.js'
import { holdsText, untilNul } from '../../../io/reader.js'
import {
  type ByteSource,
  preview,
  readRange,
  readStart,
  slice,
  unreadable,
} from '../../../io/source.js'
import { yieldToLoop } from '../../../io/tasks.js'
import { PathTree } from '../../common/paths.js'
import {
  type Archive,
  type Context,
  type Entry,
  type FileEntry,
  type Format,
  type LinkEntry,
  reject,
  Score,
} from '../../format.js'

export const BLOCK_BYTES = 512
const CHECKSUM = { start: 148, end: 156 }
const LARGEST_NOTE = 2 ** 20
const Type = {
  hardLink: '1',
  link: '2',
  folder: '5',
  sparse: 'S',
  extension: 'x',
  longName: 'L',
  longTarget: 'K',
} as const
const FILE_TYPES = ['\0', '0', '7']

/** Fields of the next header that did not fit in it, by their POSIX names. */
type Overrides = Partial<Record<string, Buffer>>

/** Octal digits, or binary after a set top bit. */
function numberAt(header: Buffer, start: number, length: number): number {
  const field = header.subarray(start, start + length)
  if (field[0]! & 0x80) return field.subarray(1).reduce((value, byte) => value * 256 + byte, 0)
  return Math.abs(parseInt(field.toString('latin1').trim(), 8)) || 0
}

/** A date before 1970 is binary with all its top bits set, or has a minus sign. */
function secondsIn(header: Buffer): number {
  if (header[136] === 0xff) return header.readIntBE(142, 6)
  return (holdsText(header, '-', 136) ? -1 : 1) * numberAt(header, 136, 12)
}

/** The checksum's own field counts as spaces. */
export function checksumOf(header: Buffer): number {
  return sum(Buffer.from(header.subarray(0, BLOCK_BYTES)).fill(' ', CHECKSUM.start, CHECKSUM.end))
}

function isHeader(block: Buffer): boolean {
  const declared = block.length >= BLOCK_BYTES && numberAt(block, CHECKSUM.start, 8)
  return Boolean(declared) && declared === checksumOf(block)
}

function pathIn(header: Buffer): Buffer {
  const name = untilNul(header.subarray(0, 100))
  const prefix = holdsText(header, 'ustar\0', 257) && untilNul(header.subarray(345, 500))
  return prefix && prefix.length > 0 ? join(prefix, '/', name) : name
}

/** Each record is "LENGTH name=value" and a line end. */
function overridesIn(records: Buffer): Overrides {
  const overrides: Overrides = {}
  const lengthAt = (at: number): number => parseInt(records.toString('latin1', at, at + 10))
  for (let at = 0; lengthAt(at) > 0; at += lengthAt(at)) {
    const record = records.subarray(at, at + lengthAt(at) - 1)
    const equals = record.indexOf('=')
    overrides[record.toString('latin1', record.indexOf(' ') + 1, equals)] = record.subarray(
      equals + 1,
    )
  }
  return overrides
}

interface Member {
  type: string
  path: Buffer
  target: Buffer
  mtimeMs: number
  bytes: ByteSource
}

async function* membersOf(archive: ByteSource): AsyncGenerator<Member> {
  let overrides: Overrides = {}
  for (let at = 0, count = 1; at !== archive.size; count++) {
    checkLimit('entries', count)
    const header = await readRange(archive, at, BLOCK_BYTES)
    if (header.every(byte => byte === 0)) return
    if (!isHeader(header)) throw damaged(`the header at byte ${at} fails its checksum`)
    const type = header.toString('latin1', 156, 157)
    const size = Math.abs(parseInt(String(overrides.size))) || numberAt(header, 124, 12)
    const bytes = slice(archive, at + BLOCK_BYTES, size)
    at += BLOCK_BYTES + roundUp(size, BLOCK_BYTES)
    const note = (): Promise<Buffer> => readStart(bytes, LARGEST_NOTE)
    if (type === Type.extension) Object.assign(overrides, overridesIn(await note()))
    else if (type === Type.longName) overrides.path = untilNul(await note())
    else if (type === Type.longTarget) overrides.linkpath = untilNul(await note())
    else {
      yield {
        type: overrides['GNU.sparse.major'] || overrides['GNU.sparse.size'] ? Type.sparse : type,
        path: overrides['GNU.sparse.name'] ?? overrides.path ?? pathIn(header),
        target: overrides.linkpath ?? untilNul(header.subarray(157, 257)),
        mtimeMs: 1000 * (parseFloat(String(overrides.mtime)) || secondsIn(header)),
        bytes,
      }
      overrides = {}
    }
    await yieldToLoop()
  }
}

async function entriesOf(file: FileEntry, { encoding, log }: Context): Promise<Entry[]> {
  const decode = utf8Or(decoderFor(encoding, 'latin1'))
  const tree = new PathTree()
  const latest = new Map<string, FileEntry | LinkEntry>()

  /** In a tar that was updated, the last member of a path is the file. */
  function addEntry(entry: FileEntry | LinkEntry): void {
    const key = tree.keyOf(entry.name)
    tree.add(entry, latest.get(key))
    latest.set(key, entry)
  }

  function add({ type, path, target, mtimeMs, bytes }: Member): void {
    const name = decode(path)
    const addFile = (bytes: ByteSource): void => addEntry({ type: 'file', name, mtimeMs, bytes })
    if (type === Type.folder || name.endsWith('/')) tree.addFolder(name, mtimeMs)
    else if (FILE_TYPES.includes(type)) addFile(bytes)
    else if (type === Type.link) {
      addEntry({ type: 'link', name, mtimeMs, target: decode(target) || '.' })
    } else if (type === Type.hardLink) {
      const first = latest.get(tree.keyOf(decode(target)))
      if (first) addEntry({ ...first, name, mtimeMs })
      else addFile(unreadable(0, damaged('it links to no earlier member')))
    } else if (type === Type.sparse) {
      addFile(
        unreadable(
          0,
          new Unsupported(
            'it is stored as a sparse file, which is not read; unpack the archive first',
          ),
        ),
      )
    }
  }

  try {
    for await (const member of membersOf(file.bytes)) add(member)
  } catch (error) {
    if (tree.entries.length === 0 || !isDamage(error)) throw error
    log.fault(damaged(`${error.message}, so entries may be missing`))
  }
  return tree.entries
}

/** A tar has no index, so only its first member is read before it is entered. */
async function open(file: FileEntry, context: Context): Promise<Archive> {
  await membersOf(preview(file.bytes)).next()
  return { summary: 'a tar archive', scanChildren: true, list: () => entriesOf(file, context) }
}

export const tar: Format = {
  name: 'tar',
  container: true,
  files: [
    {
      probe: ({ head }) =>
        isHeader(head) ? { score: Score.magic } : reject('it does not open with a tar header'),
      open,
    },
  ],
}
