/** A cue sheet gains its disc's audio tracks, and as the source it stands for the disc. */
import { linesOf, typedText } from '../../../io/code-pages.js'
import { Absence, damaged } from '../../../io/errors.js'
import { concat, readAll, readStart } from '../../../io/source.js'
import { mapInTurn } from '../../../io/tasks.js'
import { counted } from '../../../io/words.js'
import { dependingOn } from '../../common/image-siblings.js'
import {
  type Candidate,
  type Context,
  type FileEntry,
  type FileType,
  type Format,
  HEAD_BYTES,
  type Log,
  type ProbeResult,
  reject,
  Score,
  type Sibling,
} from '../../format.js'
import { audioTracksIn } from './cue-audio.js'
import { type CueFile, parseCueSheet, tracksIn } from './cue-sheet.js'
import { listDisc } from './disc.js'
import { dataOf, findLayout } from './sectors.js'

const LARGEST_SHEET = 256 * 1024
const FIRST_COMMAND = /^\s*(REM|FILE|CATALOG|TITLE|PERFORMER|SONGWRITER|CDTEXTFILE)\s/i

/** One of the files that a sheet names. */
interface Part {
  listed: CueFile
  file: FileEntry
}

/** Discs get moved and renamed, and their sheets do not follow. */
async function partsOf(sheet: FileEntry, context: Context, log: Log): Promise<Part[]> {
  const all = parseCueSheet(typedText(await readAll(sheet.bytes), context.encoding))
  const folder = await context.neighbours()
  const stem = sheet.name.replace(/\.[^.]*$/, '')
  const parts = await mapInTurn(all, async listed => {
    const { name, folders } = listed
    const below = folders.length > 0 ? await context.folderBelow(folders) : undefined
    const standIns = all.length === 1 ? [`${stem}.bin`, `${stem}.img`] : []
    const file =
      below?.find(name) ?? [name, ...standIns].map(each => folder.find(each)).find(Boolean)
    if (!file) {
      log.fault(new Absence(`the file ${[...folders, name].join('/')} that it names is absent`))
    }
    return file ? { listed, file } : []
  })
  return parts.flat()
}

async function trackSiblings(parts: readonly Part[], log: Log): Promise<Sibling[]> {
  const tracks = await mapInTurn(parts, async ({ listed, file }) =>
    dependingOn([file], await audioTracksIn(listed, file, log)),
  )
  return tracks.flat().length > 0 ? [{ suffix: '.tracks', content: tracks.flat() }] : []
}

async function probe({ file, head }: Candidate, { encoding }: Context): Promise<ProbeResult> {
  // Without a byte-order mark and NULs, the start of a sheet is the same in every encoding.
  const start = (): string => head.toString('latin1', 0, 100).replace(/^[\x80-\xff]{2,3}|\0/g, '')
  if (
    file.bytes.size <= LARGEST_SHEET &&
    (/\.cue$/i.test(file.name) || FIRST_COMMAND.test(start()))
  ) {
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
    siblings: async log => trackSiblings(await partsOf(file, context, log), log),
  }),
}

const disc: FileType = {
  probe: async (candidate, context) =>
    candidate.isSource ? probe(candidate, context) : reject('it is not the source'),

  async open(file, context) {
    const parts = await partsOf(file, context, context.log)
    if (parts.length === 0) throw damaged('none of the files that it names lies beside it')
    const dataParts = parts.filter(({ listed }) => listed.tracks.some(track => !track.isAudio))
    const dataTracks = dataParts
      .flatMap(part => tracksIn(part.listed.tracks, part.file.bytes))
      .filter(({ track }) => !track.isAudio)
    const trackCount = new Set(parts.flatMap(part => part.listed.tracks.map(track => track.number)))
      .size
    const tracks = await mapInTurn(dataTracks, async ({ track, bytes }) => {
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
      siblings: log => trackSiblings(parts, log),
    }
    return {
      summary: `a disc of ${counted(trackCount, 'track')}`,
      scanChildren: true,
      dependsOn: dataParts.map(part => part.file),
      list: async () => [...(image.size > 0 ? await listDisc(image, context) : []), self],
    }
  },
}

export const cue: Format = { name: 'cue', container: true, files: [disc, sheet] }
