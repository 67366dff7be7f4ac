/** ISO 9660 CD images, plain or as raw rips. */
import { preview, readStart } from '../../../io/source.js'
import {
  type Archive,
  type Candidate,
  type Context,
  type FileEntry,
  type Format,
  HEAD_BYTES,
  reject,
  Score,
  type ProbeResult,
} from '../../format.js'
import { listDisc } from './disc.js'
import { dataOf, findLayout } from './sectors.js'
import { sessionAt } from './sessions.js'

async function probe({ file, head }: Candidate): Promise<ProbeResult> {
  // Below an archive that merely holds an image at just this place.
  return (await findLayout(file.bytes, head))
    ? { score: Score.magic - 1 }
    : reject('it has no volume descriptor at sector 16')
}

async function open({ bytes }: FileEntry, context: Context): Promise<Archive> {
  const layout = (await findLayout(bytes, await readStart(bytes, HEAD_BYTES)))!
  // Read now, so that an image with no root stays a plain file.
  await sessionAt(dataOf(preview(bytes), layout))
  return {
    summary: 'an ISO 9660 image',
    scanChildren: true,
    list: () => listDisc(dataOf(bytes, layout), context),
  }
}

export const iso: Format = { name: 'iso', container: true, files: [{ probe, open }] }
