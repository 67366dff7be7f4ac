/** LHA, 7z and RAR: the archives that 7-Zip reads for us. */
import { decoderFor, utf8Or } from '../../../io/code-pages.js'
import { damaged } from '../../../io/errors.js'
import { holdsText } from '../../../io/reader.js'
import { type ByteSource, fromBytes, unreadable } from '../../../io/source.js'
import { asLink, PathTree } from '../../common/paths.js'
import { withEntryCount } from '../../common/summary.js'
import {
  type Archive,
  type Context,
  type FileEntry,
  type FileType,
  type Format,
  reject,
  Score,
} from '../../format.js'
import { contentsOf } from './batches.js'
import { readListing } from './listing.js'

interface Kind {
  /** 7-Zip's name for it. */
  type: string
  what: string
  matches: (head: Buffer) => boolean
}

async function open({ type, what }: Kind, archive: ByteSource, context: Context): Promise<Archive> {
  const { members, complaint } = await readListing(archive, type)
  if (complaint && members.length === 0) throw damaged(complaint)
  if (complaint) context.log.fault(damaged(`${complaint}, so entries may be missing`))
  const decodeBytes = utf8Or(decoderFor(context.encoding, 'latin1'))
  const decode = (printed: string): string => decodeBytes(Buffer.from(printed, 'latin1'))
  const contents = contentsOf({ archive, type, members }, context)
  const tree = new PathTree(/[/\\]/)
  for (const member of members) {
    const { size, mtimeMs, objection, target } = member
    const name = decode(member.path)
    const bytes = objection
      ? unreadable(size, damaged(objection))
      : (contents.get(member) ?? fromBytes(Buffer.alloc(0)))
    const file: FileEntry = { type: 'file', name, mtimeMs, bytes }
    if (member.isFolder) tree.addFolder(name, mtimeMs)
    else if (target) tree.add({ type: 'link', name, mtimeMs, target: decode(target) })
    else tree.add(member.isLink ? await asLink(file) : file)
  }
  const { entries } = tree
  return {
    summary: withEntryCount(what, members.length),
    scanChildren: true,
    list: async () => entries,
  }
}

function formatOf(name: string, score: number, ...kinds: Kind[]): Format {
  const files = kinds.map((kind): FileType => ({
    probe: ({ head }) =>
      kind.matches(head) ? { score } : reject(`it lacks the magic number of ${kind.what}`),
    open: ({ bytes }, context) => open(kind, bytes, context),
  }))
  return { name, container: true, files }
}

const LHA_LEVEL_OFFSET = 20

export const lha = formatOf('lha', Score.shortMagic, {
  type: 'lzh',
  what: 'an LHA archive',
  matches: head =>
    /^-l(h[0-7d]|z[45s])-$/.test(head.toString('latin1', 2, 7)) && head[LHA_LEVEL_OFFSET]! <= 3,
})

export const sevenZip = formatOf('7z', Score.magic, {
  type: '7z',
  what: 'a 7z archive',
  matches: head => holdsText(head, '7z\xbc\xaf\x27\x1c'),
})

export const rar = formatOf(
  'rar',
  Score.magic,
  { type: 'rar', what: 'a RAR archive', matches: head => holdsText(head, 'Rar!\x1a\x07\0') },
  { type: 'rar5', what: 'a RAR 5 archive', matches: head => holdsText(head, 'Rar!\x1a\x07\x01\0') },
)
