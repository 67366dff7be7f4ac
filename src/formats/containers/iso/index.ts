/** ISO 9660 CD images, plain or as raw rips. */
import { type Decoder, decoderFor, utf8Or } from '../../../io/code-pages.js'
import { damaged } from '../../../io/errors.js'
import { holdsText } from '../../../io/reader.js'
import {
  type ByteSource,
  concat,
  preview,
  readRange,
  readStart,
  slice,
  unreadable,
} from '../../../io/source.js'
import { breathe } from '../../../io/tasks.js'
import { FolderWalk } from '../../common/folder.js'
import {
  type Archive,
  type Candidate,
  type Context,
  type Entry,
  type FileEntry,
  type Format,
  reject,
  Score,
  type Verdict,
} from '../../format.js'
import {
  type DirectoryRecord,
  FIRST_DESCRIPTOR,
  Flag,
  MAGIC,
  readRecords,
  readRoots,
} from './records.js'
import { announcesExtensions, type Extensions, readExtensions } from './rock-ridge.js'
import { dataOf, SECTOR_BYTES } from './sectors.js'

const SECTOR_HEADER_BYTES = 16

interface Volume {
  root: DirectoryRecord
  hasRockRidge: boolean
  isJoliet: boolean
}

/** Rock Ridge names are the fullest, then Joliet's. */
async function chooseVolume(disc: ByteSource): Promise<Volume> {
  const { primary, joliet } = await readRoots(disc)
  const [self] = await readRecords(disc, primary)
  const hasRockRidge = announcesExtensions(self!)
  return hasRockRidge || !joliet
    ? { root: primary, hasRockRidge, isJoliet: false }
    : { root: joliet, hasRockRidge, isJoliet: true }
}

class DiscReader {
  private readonly walk = new FolderWalk()

  constructor(
    private readonly disc: ByteSource,
    private readonly volume: Volume,
    private readonly decode: Decoder,
  ) {}

  async entriesOf(
    directory: Pick<DirectoryRecord, 'offset' | 'size'>,
    depth: number,
  ): Promise<Entry[]> {
    this.walk.enter(directory.offset, depth)
    const entries: Entry[] = []
    let extents: DirectoryRecord[] = []
    for (const record of (await readRecords(this.disc, directory)).slice(2)) {
      this.walk.countEntry()
      extents.push(record)
      if (record.flags & Flag.continued) continue
      const extensions = this.volume.hasRockRidge
        ? await readExtensions(this.disc, record)
        : { wasMoved: false }
      if (!extensions.wasMoved) entries.push(await this.entryOf(extents, extensions, depth))
      extents = []
      await breathe()
    }
    return entries
  }

  private nameOf({ name, flags }: DirectoryRecord): string {
    const text = this.volume.isJoliet
      ? Buffer.from(name.subarray(0, name.length & ~1))
          .swap16()
          .toString('utf16le')
      : this.decode(name)
    // A Macintosh resource fork has the name of its data, and comes first.
    return text.replace(/\.?;\d+$/, '') + (flags & Flag.associated ? '.rsrc' : '')
  }

  private async entryOf(
    extents: readonly DirectoryRecord[],
    { name: longName, linkTarget, movedTo }: Extensions,
    depth: number,
  ): Promise<Entry> {
    const record = extents[0]!
    const name = longName ? this.decode(longName) : this.nameOf(record)
    if (linkTarget?.length && !linkTarget.includes(0)) {
      return { type: 'link', name, target: this.decode(linkTarget) }
    }
    if (movedTo !== undefined || record.flags & Flag.directory) {
      return this.walk.folder(name, async () => {
        const directory =
          movedTo === undefined
            ? record
            : (await readRecords(this.disc, { offset: movedTo, size: SECTOR_BYTES }))[0]!
        return this.entriesOf(directory, depth + 1)
      })
    }
    const parts = extents.map(({ offset, size, isInterleaved }) =>
      isInterleaved
        ? unreadable(size, damaged('it is interleaved with another file'))
        : slice(this.disc, offset, size),
    )
    return { type: 'file', name, bytes: parts.length === 1 ? parts[0]! : concat(parts) }
  }
}

async function probe({ file, head }: Candidate): Promise<Verdict> {
  const disc = dataOf(preview(file.bytes), head)
  const start = FIRST_DESCRIPTOR * SECTOR_BYTES + 1
  const hasMagic =
    disc.size >= start + MAGIC.length &&
    holdsText(await readRange(disc, start, MAGIC.length), MAGIC)
  // Below an archive that merely holds an image at just this place.
  return hasMagic ? { score: Score.magic - 1 } : reject('it has no volume descriptor at sector 16')
}

async function open({ bytes }: FileEntry, { encoding }: Context): Promise<Archive> {
  const head = await readStart(bytes, SECTOR_HEADER_BYTES)
  const volume = await chooseVolume(dataOf(preview(bytes), head))
  const decode = utf8Or(decoderFor(encoding, 'latin1'))
  return {
    summary: 'an ISO 9660 image',
    ordinary: true,
    list: () => new DiscReader(dataOf(bytes, head), volume, decode).entriesOf(volume.root, 0),
  }
}

export const iso: Format = { name: 'iso', container: true, files: [{ probe, open }] }
