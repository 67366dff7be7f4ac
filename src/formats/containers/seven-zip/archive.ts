/** What LHA, 7z, RAR and ARJ share: 7-Zip lists and unpacks them for us. */
import { decoderFor, utf8Or } from '../../../io/code-pages.js'
import {
  type Absence,
  type Damage,
  damaged,
  unlessDamaged,
  Unsupported,
} from '../../../io/errors.js'
import { type ByteSource, fromBytes, unreadable } from '../../../io/source.js'
import { yieldToLoop } from '../../../io/tasks.js'
import { asLink, PathTree } from '../../common/paths.js'
import { withEntryCount } from '../../common/summary.js'
import type { Archive, Context, Entry, FileEntry } from '../../format.js'
import { contentsOf, hasOwnBytes, type Origin } from './batches.js'
import { type Member, readListing } from './listing.js'

/** Corrects one member with what 7-Zip does not print, or prints wrongly. */
export type Correction = (member: Member) => void

export interface Kind {
  /** 7-Zip's name for the format. */
  type: string
  /** What it is, for people. */
  what: string
  /** Text that every such archive has near its start, and where. */
  mark: readonly [text: string, offset: number]
  /** Whether an archive starts with these bytes, going by its magic number. */
  matches(head: Buffer): boolean
  /** Whether its first header also has the right checksum. */
  isSound(head: Buffer): boolean
  /** Walks the headers of one volume, and gives a correction for each member that starts in it. */
  corrections?: (volume: ByteSource) => AsyncGenerator<Correction>
}

/** The corrections go by place, so they are of no use if the two walks have not met the same members. */
async function correct(
  members: readonly Member[],
  { corrections }: Kind,
  volumes: readonly ByteSource[],
): Promise<void> {
  const found: Correction[] = []
  for (const volume of corrections ? volumes : []) {
    await unlessDamaged(async () => {
      for await (const correction of corrections!(volume)) {
        if (found.length > members.length) break
        found.push(correction)
        await yieldToLoop()
      }
    })
  }
  if (found.length === members.length) {
    found.forEach((correction, index) => correction(members[index]!))
  }
}

async function entriesOf(origin: Origin, cut: Damage, context: Context): Promise<Entry[]> {
  const decodeBytes = utf8Or(decoderFor(context.encoding, 'latin1'))
  const decode = (printed: string): string => decodeBytes(Buffer.from(printed, 'latin1'))
  const contents = contentsOf(origin, context)
  const byPath = new Map<string, ByteSource>()
  function bytesOf(member: Member): ByteSource {
    const objection = member.objection ?? (member.isCut && cut)
    if (objection) return unreadable(member.size, objection)
    if (!member.sameAs) return contents.get(member) ?? fromBytes(Buffer.alloc(0))
    return (
      byPath.get(member.sameAs) ?? unreadable(member.size, damaged('it links to no earlier member'))
    )
  }
  const tree = new PathTree(/[/\\]/)
  for (const member of origin.members) {
    const { mtimeMs, target } = member
    const name = decode(member.path)
    const file: FileEntry = { type: 'file', name, mtimeMs, bytes: bytesOf(member) }
    byPath.set(member.path, file.bytes)
    if (target) tree.add({ type: 'link', name, mtimeMs, target: decode(target) })
    else if (member.isFolder) tree.addFolder(name, mtimeMs)
    else tree.add(member.isLink ? await asLink(file) : file)
  }
  return tree.entries
}

/** `absence` names the volume that would follow the given ones, for a format that has volumes. */
export async function openArchive(
  kind: Kind,
  volumes: readonly ByteSource[],
  context: Context,
  absence?: Absence,
): Promise<Archive> {
  const { members, complaint, lacksVolume } = await readListing(volumes, kind.type)
  if (complaint && members.length === 0) throw complaint
  if (complaint) context.log.fault(damaged(`${complaint.message}, so entries may be missing`))
  if (absence && lacksVolume) context.log.fault(absence)
  await correct(members, kind, volumes)
  const cut =
    absence ??
    new Unsupported('it is split over volumes, which are not read; unpack them together first')
  const entries = await entriesOf({ volumes, type: kind.type, members }, cut, context)
  return {
    summary: withEntryCount(kind.what, members.length),
    scanChildren: true,
    hasChecksums: members.every(member => member.hasChecksum || !hasOwnBytes(member)),
    list: async () => entries,
  }
}
