/** A cue sheet gains its disc's audio tracks, and as the source it stands for the disc. */
import { linesOf, typedText } from '../../../io/code-pages.js'
import { Absence, damaged } from '../../../io/errors.js'
import { decimal, roundUp } from '../../../io/numbers.js'
import {
  type ByteSource,
  concat,
  readAll,
  readRange,
  readStart,
  slice,
} from '../../../io/source.js'
import { mapInTurn } from '../../../io/tasks.js'
import { counted } from '../../../io/words.js'
import {
  type Candidate,
  type Context,
  type FileEntry,
  type FileType,
  type Format,
  HEAD_BYTES,
  type Log,
  reject,
  Score,
  type Sibling,
  type ProbeResult,
} from '../../format.js'
import { type CueFile, parseCueSheet, type Track, tracksIn } from './cue-sheet.js'
import { listDisc } from './disc.js'
import { dataOf, findLayout } from './sectors.js'

const LARGEST_SHEET = 256 * 1024
const AUDIO_RATE = 44_100
const FRAME_BYTES = 4
const PLAIN_TYPES = ['BINARY', 'MOTOROLA']

interface Part {
  track: Track
  type: string
  file: FileEntry
  bytes: ByteSource
}

async function readSheet({ bytes }: FileEntry, { encoding }: Context): Promise<CueFile[]> {
  return parseCueSheet(typedText(await readAll(bytes), encoding))
}

/** Discs get renamed, and their sheets do not follow. */
async function partsOf(sheet: FileEntry, context: Context, log: Log): Promise<Part[]> {
  const listed = await readSheet(sheet, context)
  const folder = await context.neighbours()
  const stem = sheet.name.replace(/\.[^.]*$/, '')
  return listed.flatMap(each => {
    const names = [each.name, ...(listed.length === 1 ? [`${stem}.bin`, `${stem}.img`] : [])]
    const file = names.map(name => folder.find(name)).find(Boolean)
    if (!file) log.fault(new Absence(`the file ${each.name} that it names is absent`))
    return file ? tracksIn(each, file.bytes).map(part => ({ ...part, file, type: each.type })) : []
  })
}

function swapped(source: ByteSource): ByteSource {
  return {
    size: source.size,
    async readInto(target, offset) {
      const start = offset - (offset % 2)
      const words = await readRange(source, start, roundUp(offset + target.length, 2) - start)
      words.swap16().copy(target, 0, offset - start)
    },
  }
}

/** A track that is a sound file already is shown as it is. */
function trackSibling({ track, type, file, bytes }: Part): Sibling {
  const number = decimal(track.number, 2)
  const dependsOn = [file]
  if (!PLAIN_TYPES.includes(type)) {
    const extension = /\.\w+$/.exec(file.name)?.[0].toLowerCase() ?? ''
    return { suffix: number + extension, dependsOn, content: { kind: 'file', bytes: file.bytes } }
  }
  const frames = slice(bytes, 0, bytes.size - (bytes.size % FRAME_BYTES))
  const samples = type === 'MOTOROLA' ? swapped(frames) : frames
  return {
    suffix: `${number}.wav`,
    dependsOn,
    content: { kind: 'sound', rate: AUDIO_RATE, bits: 16, channels: 2, samples },
  }
}

function trackSiblings(parts: readonly Part[]): Sibling[] {
  const content = parts.filter(part => part.track.isAudio).map(trackSibling)
  return content.length > 0 ? [{ suffix: '.tracks', content }] : []
}

async function probe({ file, head }: Candidate, { encoding }: Context): Promise<ProbeResult> {
  const opensLikeOne = (): boolean =>
    /^\s*(REM|FILE|CATALOG|TITLE|PERFORMER|CDTEXTFILE)\s/i.test(head.toString('latin1', 0, 40))
  if (file.bytes.size <= LARGEST_SHEET && (/\.cue$/i.test(file.name) || opensLikeOne())) {
    const lines = linesOf(typedText(await readAll(file.bytes), encoding))
    const has = (command: RegExp): boolean => lines.some(line => command.test(line))
    if (has(/^FILE\s/i) && has(/^TRACK\s+\d/i)) return { score: Score.structure }
  }
  return reject('it has no FILE and TRACK lines')
}

const sheet: FileType = {
  probe,
  open: async (file, context) => ({
    summary: 'a cue sheet',
    playable: true,
    siblings: async log => trackSiblings(await partsOf(file, context, log)),
  }),
}

const disc: FileType = {
  probe: async (candidate, context) =>
    candidate.isSource ? probe(candidate, context) : reject('it is not the source'),

  async open(file, context) {
    const parts = await partsOf(file, context, context.log)
    if (parts.length === 0) throw damaged('none of the files that it names lies beside it')
    const dataParts = parts.filter(part => !part.track.isAudio)
    const tracks = await mapInTurn(dataParts, async ({ track, bytes }) => {
      const layout = await findLayout(bytes, await readStart(bytes, HEAD_BYTES))
      if (!layout) context.log.note(`track ${track.number} has no ISO 9660 file system`)
      return layout ? dataOf(bytes, layout) : []
    })
    const image = concat(tracks.flat())
    const self: FileEntry = {
      type: 'file',
      name: file.name,
      bytes: file.bytes,
      playable: true,
      siblings: async () => trackSiblings(parts),
    }
    return {
      summary: `a disc of ${counted(parts.length, 'track')}`,
      scanChildren: true,
      dependsOn: dataParts.map(part => part.file),
      list: async () => [...(image.size > 0 ? await listDisc(image, context) : []), self],
    }
  },
}

export const cue: Format = { name: 'cue', container: true, files: [disc, sheet] }
