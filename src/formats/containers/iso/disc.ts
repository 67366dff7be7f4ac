/** The files and folders of a disc. */
import { type Decoder, decoderFor, utf8Or } from '../../../io/code-pages.js'
import { damaged } from '../../../io/errors.js'
import { type ByteSource, concat, slice, unreadable } from '../../../io/source.js'
import type { Store } from '../../../io/store.js'
import { yieldToLoop } from '../../../io/tasks.js'
import { FolderWalk } from '../../common/folder.js'
import type { Context, Entry } from '../../format.js'
import { type DirectoryRecord, Flag, readRecords, type Roots } from './records.js'
import { announcesExtensions, type Extensions, readExtensions } from './rock-ridge.js'
import { SECTOR_BYTES } from './sectors.js'
import { newestSession } from './sessions.js'
import { zisofsContent } from './zisofs.js'

interface Volume {
  root: DirectoryRecord
  hasRockRidge: boolean
  isJoliet: boolean
}

/** Rock Ridge names are the fullest, then Joliet's. */
async function chooseVolume(disc: ByteSource, { primary, joliet }: Roots): Promise<Volume> {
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
    private readonly store: Store,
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
      const extensions: Extensions = this.volume.hasRockRidge
        ? await readExtensions(this.disc, record)
        : { wasMoved: false }
      if (!extensions.wasMoved) {
        const mtimeMs = extensions.mtimeMs ?? record.mtimeMs
        entries.push({ ...(await this.entryOf(extents, extensions, depth)), mtimeMs })
      }
      extents = []
      await yieldToLoop()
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
    { name: longName, linkTarget, movedTo, zisofs }: Extensions,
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
    const bytes = parts.length === 1 ? parts[0]! : concat(parts)
    return { type: 'file', name, bytes: zisofs ? zisofsContent(bytes, zisofs, this.store) : bytes }
  }
}

/** `image` has sectors of 2,048 bytes. */
export async function listDisc(image: ByteSource, { encoding, store }: Context): Promise<Entry[]> {
  const { disc, roots } = await newestSession(image)
  const volume = await chooseVolume(disc, roots)
  const decode = utf8Or(decoderFor(encoding, 'latin1'))
  return new DiscReader(disc, volume, decode, store).entriesOf(volume.root, 0)
}
