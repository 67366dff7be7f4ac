/** ZIP archives. */
import { decoderFor, utf8Or } from '../../../io/code-pages.js'
import { unlessDamaged } from '../../../io/errors.js'
import { checkLimit } from '../../../io/limits.js'
import { holdsText } from '../../../io/reader.js'
import { type ByteSource, readAll } from '../../../io/source.js'
import { mapInTurn } from '../../../io/tasks.js'
import { folderOf } from '../../common/folder.js'
import { withEntryCount } from '../../common/summary.js'
import {
  type Archive,
  type Context,
  type Entry,
  type FileEntry,
  type Format,
  reject,
  Score,
} from '../../format.js'
import { type Member, readCentralDirectory } from './directory.js'
import { memberBytes } from './member.js'

/** A first member, an empty archive, and the mark of one that could have been split. */
const MAGICS = ['PK\x03\x04', 'PK\x05\x06', 'PK00PK\x03\x04']
const MADE_ON_UNIX = 3
const UNIX_LINK = 0xa
const LONGEST_LINK = 4095

interface Branch {
  entries: Entry[]
  folders: Map<string, Branch>
}

/** A ZIP is a flat list of paths. Folders exist wherever a path passes through. */
function branchAt(root: Branch, names: readonly string[]): Branch {
  return names.reduce((parent, name) => {
    let branch = parent.folders.get(name)
    if (!branch) {
      branch = { entries: [], folders: new Map() }
      parent.folders.set(name, branch)
      parent.entries.push(folderOf(name, branch.entries))
    }
    return branch
  }, root)
}

async function entryFor(name: string, member: Member, bytes: ByteSource): Promise<Entry> {
  const isLink =
    member.versionMadeBy >> 8 === MADE_ON_UNIX && member.externalFileAttributes >>> 28 === UNIX_LINK
  const target =
    isLink && bytes.size <= LONGEST_LINK ? await unlessDamaged(() => readAll(bytes)) : undefined
  return target?.length && !target.includes(0)
    ? { type: 'link', name, target: target.toString() }
    : { type: 'file', name, bytes }
}

async function open(file: FileEntry, { store, encoding }: Context): Promise<Archive> {
  const { members, unicodeName, dataOffset } = await readCentralDirectory(file.bytes)
  const decode = utf8Or(decoderFor(encoding, 'cp437'))
  const root: Branch = { entries: [], folders: new Map() }
  await mapInTurn(members, async member => {
    const path = unicodeName(member) ?? decode(member.fileNameRaw)
    const names = path.split(/[/\\]/).filter(name => name !== '' && name !== '.')
    checkLimit('folderDepth', names.length)
    const name =
      /[/\\]$/.test(path) && member.uncompressedSize === 0 ? undefined : (names.pop() ?? '')
    const { entries } = branchAt(root, names)
    if (name !== undefined) {
      entries.push(
        await entryFor(
          name,
          member,
          memberBytes(file.bytes, member, () => dataOffset(member), store),
        ),
      )
    }
  })
  return {
    summary: withEntryCount('a ZIP archive', members.length),
    ordinary: true,
    list: async () => root.entries,
  }
}

export const zip: Format = {
  name: 'zip',
  container: true,
  files: [
    {
      probe: ({ head }) =>
        MAGICS.some(magic => holdsText(head, magic))
          ? { score: Score.magic }
          : reject('it lacks the magic number of a ZIP'),
      open,
    },
  ],
}
