/** The text of a cue sheet. */
import { linesOf } from '../../../io/code-pages.js'
import { damaged } from '../../../io/errors.js'
import { type ByteSource, slice, unreadable } from '../../../io/source.js'
import { RAW_SECTOR_BYTES } from './sectors.js'

const FRAMES_PER_SECOND = 75
const MAX_TRACKS = 99

export interface Track {
  number: number
  isAudio: boolean
  sectorBytes: number
  /** In sectors from the start of its file: where its gap starts, and where it does. */
  gapStart?: number
  start?: number
}

export interface CueFile {
  /** Without any folder. */
  name: string
  type: string
  tracks: Track[]
}

function trackOf(number: string, mode: string): Track {
  const sectorBytes =
    mode === 'CDG'
      ? 2448
      : mode === 'AUDIO'
        ? RAW_SECTOR_BYTES
        : Number(/\/(2\d{3})$/.exec(mode)?.[1])
  if (!sectorBytes) throw damaged(`track ${number} has the unknown mode ${mode}`)
  return { number: Number(number), isAudio: mode === 'AUDIO', sectorBytes }
}

export function parseCueSheet(text: string): CueFile[] {
  const files: CueFile[] = []
  let track: Track | undefined
  let count = 0
  for (const [index, line] of linesOf(text).entries()) {
    const file = /^FILE\s+(?:["“”](.*)["“”]|(\S.*?))\s+(\w+)$/i.exec(line)
    const [, number, mode] = /^TRACK\s+(\d+)\s+(\S+)$/i.exec(line) ?? []
    const point = /^INDEX\s+(\d+)\s+(\d+):(\d+):(\d+)$/i.exec(line)?.slice(1).map(Number)
    if (file) {
      const name = (file[1] ?? file[2]!).split(/[/\\]/).at(-1)!
      files.push({ name, type: file[3]!.toUpperCase(), tracks: [] })
      // A track's gap may lie at the end of the file before its own.
      if (track && track.start === undefined) {
        track = { ...track, gapStart: undefined }
        files.at(-1)!.tracks.push(track)
      }
    } else if (number && mode && files.length > 0 && count < MAX_TRACKS) {
      count++
      track = trackOf(number, mode.toUpperCase())
      files.at(-1)!.tracks.push(track)
    } else if (point && track) {
      const [which, minutes = 0, seconds = 0, frames = 0] = point
      if (which! <= 1) {
        track[which === 0 ? 'gapStart' : 'start'] =
          (minutes * 60 + seconds) * FRAMES_PER_SECOND + frames
      }
    } else if (/^(FILE|TRACK|INDEX)\b/i.test(line)) {
      throw damaged(`line ${index + 1} of the cue sheet makes no sense: ${line.slice(0, 80)}`)
    }
  }
  if (track && track.start === undefined) throw damaged(`track ${track.number} has no INDEX 01`)
  return files
}

/** The bytes of each track that starts in a file. Sector sizes may differ, so offsets are added up. */
export function tracksIn(
  { tracks }: CueFile,
  bytes: ByteSource,
): { track: Track; bytes: ByteSource }[] {
  const firstSectorOf = (track: Track): number => track.gapStart ?? track.start ?? 0
  let offset = tracks[0] ? firstSectorOf(tracks[0]) * tracks[0].sectorBytes : 0
  return tracks.flatMap((track, index) => {
    const next = tracks[index + 1]
    const offsetOf = (sector: number): number =>
      offset + (sector - firstSectorOf(track)) * track.sectorBytes
    const start = offsetOf(track.start ?? 0)
    const end = next ? offsetOf(firstSectorOf(next)) : bytes.size
    offset = end
    if (track.start === undefined) return []
    const isInPlace = start >= 0 && start <= end
    const cause = `track ${track.number} is out of order, or starts past the end of its file`
    return {
      track,
      bytes: isInPlace ? slice(bytes, start, end - start) : unreadable(4, damaged(cause)),
    }
  })
}
