/** ADF: images of AmigaDOS floppies, in the old file system or the fast one. */
import { type Decoder, decoderFor } from '../../../io/code-pages.js'
import { damaged, isDamage, located } from '../../../io/errors.js'
import { checkLimit } from '../../../io/limits.js'
import { holdsText, untilNul } from '../../../io/reader.js'
import { readStart, unreadable } from '../../../io/source.js'
import { FolderWalk } from '../../common/folder.js'
import {
  type Archive,
  type Candidate,
  type Context,
  type Entry,
  type FileEntry,
  type Format,
  type Log,
  reject,
  Score,
  type Verdict,
} from '../../format.js'
import { BLOCK_BYTES, BlockType, Field, Floppy, Kind, nameIn, tableIn } from './floppy.js'

export const DOUBLE_DENSITY_BYTES = 1760 * BLOCK_BYTES
const HIGHEST_FLAGS = 5
const FAST = 1

class DiskReader {
  private readonly walk = new FolderWalk()
  private readonly decode: Decoder

  constructor(
    private readonly floppy: Floppy,
    private readonly context: Context,
  ) {
    this.decode = decoderFor(context.encoding, 'latin1')
  }

  /** A broken chain loses only its own names. */
  async entriesOf(directory: Buffer, depth: number, log: Log): Promise<Entry[]> {
    const entries: Entry[] = []
    for (let number of tableIn(directory)) {
      try {
        while (number !== 0) {
          this.walk.enter(number, depth)
          const header = await this.floppy.block(number, BlockType.header)
          entries.push(await this.entryOf(header, depth, log))
          number = header.readUInt32BE(Field.next)
        }
      } catch (error) {
        if (!isDamage(error)) throw error
        const name = `block-${number}`
        log.about(name).fault(error)
        entries.push({ type: 'file', name, bytes: unreadable(0, error) })
      }
    }
    return entries
  }

  private async entryOf(header: Buffer, depth: number, log: Log): Promise<Entry> {
    const name = this.decode(nameIn(header))
    const linked = (): Promise<Buffer> =>
      this.floppy.block(header.readUInt32BE(Field.linked), BlockType.header)
    switch (header.readInt32BE(Field.kind)) {
      case Kind.file:
        return this.fileOf(name, header)
      case Kind.fileLink:
        return this.fileOf(name, await linked())
      case Kind.directory:
        return this.walk.folder(name, () => this.entriesOf(header, depth + 1, log.about(name)))
      case Kind.directoryLink:
        return {
          type: 'link',
          name,
          target: '../'.repeat(depth) + (await this.pathOf(await linked())),
        }
      case Kind.softLink:
        return {
          type: 'link',
          name,
          target: this.decode(untilNul(header.subarray(Field.table, Field.size))) || '.',
        }
      default:
        throw damaged(`${name} is neither a file, a directory nor a link`)
    }
  }

  private async pathOf(header: Buffer, depth = 0): Promise<string> {
    checkLimit('folderDepth', depth)
    if (header.readInt32BE(Field.kind) === Kind.root) return '.'
    const parent = await this.floppy.block(header.readUInt32BE(Field.parent), BlockType.header)
    return `${await this.pathOf(parent, depth + 1)}/${this.decode(nameIn(header))}`
  }

  private fileOf(name: string, header: Buffer): FileEntry {
    return {
      type: 'file',
      name,
      bytes: this.context.store.bytes(header.readUInt32BE(Field.size), () =>
        this.floppy.fileContent(header),
      ),
    }
  }
}

/** Some images have a few cylinders to spare, and a cut one has lost some. */
function probe({ file: { bytes }, head, insisted }: Candidate): Verdict {
  if (!holdsText(head, 'DOS') || !(head[3]! <= HIGHEST_FLAGS)) {
    return reject('it lacks the magic number of an AmigaDOS disk')
  }
  const isFloppy = bytes.size >= 2 * BLOCK_BYTES && bytes.size <= 2.1 * DOUBLE_DENSITY_BYTES
  return isFloppy || insisted
    ? { score: Score.shortMagic }
    : reject('it is not the size of a floppy')
}

async function open({ bytes }: FileEntry, context: Context): Promise<Archive> {
  const floppy = new Floppy(bytes, ((await readStart(bytes, 4))[3]! & FAST) !== 0)
  const nominalBytes = DOUBLE_DENSITY_BYTES * (bytes.size > 1.1 * DOUBLE_DENSITY_BYTES ? 2 : 1)
  const root = await floppy
    .block(nominalBytes / BLOCK_BYTES / 2, BlockType.header)
    .catch((error: unknown) => {
      throw located('the disk has no AmigaDOS root', error)
    })
  if (root.readInt32BE(Field.kind) !== Kind.root) throw damaged('the disk has no AmigaDOS root')
  return {
    summary: 'an Amiga floppy image',
    ordinary: true,
    list: () => new DiskReader(floppy, context).entriesOf(root, 0, context.log),
  }
}

export const adf: Format = { name: 'adf', container: true, files: [{ probe, open }] }
