/** Floppy images of the PC and the Atari ST, and small hard disks. */
import { decoderFor } from '../../../io/code-pages.js'
import { holdsText } from '../../../io/reader.js'
import { type ByteSource, readStart, slice } from '../../../io/source.js'
import { mapInTurn } from '../../../io/tasks.js'
import { folderOf } from '../../common/folder.js'
import {
  type Archive,
  type Candidate,
  type Context,
  type FileEntry,
  type FolderEntry,
  type Format,
  HEAD_BYTES,
  type ProbeResult,
  reject,
  Score,
} from '../../format.js'
import { partitionsOf, SECTOR_BYTES } from './geometry.js'
import { sectorsOfMsa } from './msa.js'
import { Volume } from './volume.js'

const DIM_HEADER_BYTES = 32

/** An Atari `.dim` is a plain image behind a header, unless it holds only the used sectors or starts at a later track. */
function sectorsOfDim(file: ByteSource, head: Buffer): ByteSource | undefined {
  const isPlain = holdsText(head, 'BB') && head[3] === 0 && head[10] === 0 && file.size > HEAD_BYTES
  return isPlain ? slice(file, DIM_HEADER_BYTES, file.size - DIM_HEADER_BYTES) : undefined
}

async function volumesIn(file: ByteSource, fileHead: Buffer, forced: boolean): Promise<Volume[]> {
  const headOf = (image: ByteSource): Promise<Buffer> => readStart(image, 2 * SECTOR_BYTES)
  const unpacked = sectorsOfMsa(file, fileHead) ?? sectorsOfDim(file, fileHead)
  const [image, head] = unpacked ? [unpacked, await headOf(unpacked)] : [file, fileHead]
  const whole = await Volume.find(image, head, forced)
  if (whole) return [whole]
  const found = await mapInTurn(partitionsOf(image, head), async part =>
    Volume.find(part, await headOf(part), forced),
  )
  return found.filter(volume => volume !== undefined)
}

async function probe({ file, head, forced }: Candidate): Promise<ProbeResult> {
  const volumes = await volumesIn(file.bytes, head, forced)
  // Above the games' files that have no magic number, for more has been checked.
  return volumes.length > 0
    ? { score: Score.structure + 1 }
    : reject('it has no FAT file system with files in its root')
}

async function open({ bytes }: FileEntry, { encoding }: Context): Promise<Archive> {
  const head = await readStart(bytes, HEAD_BYTES)
  const likely = await volumesIn(bytes, head, false)
  const volumes = likely.length > 0 ? likely : await volumesIn(bytes, head, true)
  const decode = decoderFor(encoding, 'cp437')
  const partitions = volumes.map((volume, index): FolderEntry => ({
    type: 'folder',
    name: `partition-${index + 1}`,
    scanChildren: true,
    list: () => volume.list(decode),
  }))
  const { list } = partitions.length === 1 ? partitions[0]! : folderOf('', partitions)
  return { summary: 'a PC or Atari ST disk image', scanChildren: true, list }
}

export const fat: Format = { name: 'fat', container: true, files: [{ probe, open }] }
