/** ADF: images of AmigaDOS floppies, in the old file system or the fast one. */
import { type Decoder, decoderFor } from '../../../io/code-pages.js'
import { damaged, isDamage, located } from '../../../io/errors.js'
import { checkLimit } from '../../../io/limits.js'
import { times } from '../../../io/numbers.js'
import { holdsText, untilNul } from '../../../io/reader.js'
import { type ByteSource, preview, readRange, readStart, unreadable } from '../../../io/source.js'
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
  type ProbeResult,
} from '../../format.js'
import { BLOCK_BYTES, BlockType, dateIn, Field, Floppy, Kind, nameIn, tableIn } from './floppy.js'

export const DOUBLE_DENSITY_BYTES = 1760 * BLOCK_BYTES
const HIGHEST_FLAGS = 5
const FAST = 1

/**
 * AmigaDOS writes the parent as a slash with no name before it, and the root as a colon after the
 * disk's name, its drive's or none.
 */
function unixTarget(target: string, diskName: string, depth: number): string {
  const [, device, path = ''] = /^(?:([^:/]*):)?(.*)$/s.exec(target)!
  const isHere =
    device === undefined || ['', 'df0', diskName.toLowerCase()].includes(device.toLowerCase())
  if (!isHere) return target
  const names = path.split('/')
  if (names.at(-1) === '') names.pop()
  const toRoot = device === undefined ? [] : times(depth, () => '..')
  return [...toRoot, ...names.map(name => name || '..')].join('/') || '.'
}

class DiskReader {
  private readonly walk = new FolderWalk()
  private readonly decode: Decoder

  constructor(
    private readonly floppy: Floppy,
    private readonly root: Buffer,
    context: Context,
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
          entries.push({ ...(await this.entryOf(header, depth, log)), mtimeMs: dateIn(header) })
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
          target: unixTarget(
            this.decode(untilNul(header.subarray(Field.table, Field.size))),
            this.decode(nameIn(this.root)),
            depth,
          ),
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
    return { type: 'file', name, bytes: this.floppy.fileContent(header) }
  }
}

function rootNumber({ size }: ByteSource): number {
  return (DOUBLE_DENSITY_BYTES / BLOCK_BYTES / 2) * (size > 1.1 * DOUBLE_DENSITY_BYTES ? 2 : 1)
}

/** A disk that boots into its own loader starts like any other, but has the game where the root would be. */
async function hasOwnLoader(image: ByteSource): Promise<boolean> {
  const start = rootNumber(image) * BLOCK_BYTES
  if (start + BLOCK_BYTES > image.size) return false
  const block = await readRange(preview(image), start, BLOCK_BYTES)
  return block.readUInt32BE() !== BlockType.header || block.readInt32BE(Field.kind) !== Kind.root
}

/** Some images have a few cylinders to spare, and a cut one has lost some. */
async function probe({ file: { bytes }, head, forced }: Candidate): Promise<ProbeResult> {
  if (!holdsText(head, 'DOS') || !(head[3]! <= HIGHEST_FLAGS)) {
    return reject('it lacks the magic number of an AmigaDOS disk')
  }
  const isFloppy = bytes.size >= 2 * BLOCK_BYTES && bytes.size <= 2.1 * DOUBLE_DENSITY_BYTES
  if (!isFloppy && !forced) return reject('it is not the size of a floppy')
  return (await hasOwnLoader(bytes))
    ? reject('it has no AmigaDOS root, as with disks that have their own loader')
    : { score: Score.shortMagic }
}

async function open({ bytes }: FileEntry, context: Context): Promise<Archive> {
  const isFast = ((await readStart(bytes, 4))[3]! & FAST) !== 0
  const floppy = new Floppy(bytes, isFast)
  const root = await floppy.block(rootNumber(bytes), BlockType.header).catch((error: unknown) => {
    throw located('the disk has no AmigaDOS root', error)
  })
  return {
    summary: 'an Amiga floppy image',
    scanChildren: true,
    hasChecksums: !isFast,
    list: () => new DiskReader(floppy, root, context).entriesOf(root, 0, context.log),
  }
}

export const adf: Format = { name: 'adf', container: true, files: [{ probe, open }] }
