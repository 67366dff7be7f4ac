/** The text of a cue sheet. */
import { linesOf } from '../../../io/code-pages.js'
import { damaged } from '../../../io/errors.js'
import { type ByteSource, slice, unreadable } from '../../../io/source.js'
import { RAW_SECTOR_BYTES } from './sectors.js'

export const FRAMES_PER_SECOND = 75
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
  name: string
  /** The folders that lead to it from the sheet's. A path that leads elsewhere counts as none. */
  folders: string[]
  type: string
  tracks: Track[]
}

/** A data mode ends in its sector size, as in MODE1/2352. NaN for an unknown mode. */
function sectorBytesOf(mode: string): number {
  if (mode === 'CDG') return 2448
  if (mode === 'AUDIO') return RAW_SECTOR_BYTES
  return Number(/\/(2\d{3})$/.exec(mode)?.[1])
}

function trackOf(number: string, mode: string): Track {
  const sectorBytes = sectorBytesOf(mode)
  if (!sectorBytes) throw damaged(`track ${number} has the unknown mode ${mode}`)
  return { number: Number(number), isAudio: mode === 'AUDIO', sectorBytes }
}

function fileOf(path: string, type: string): CueFile {
  const names = path.split(/[/\\]/).filter(name => name !== '.')
  const name = names.pop() ?? ''
  const leadsDown = names.every(each => !/^(\.\.|.:|)$/.test(each))
  return { name, folders: leadsDown ? names : [], type: type.toUpperCase(), tracks: [] }
}

export function parseCueSheet(text: string): CueFile[] {
  const files: CueFile[] = []
  /** For each track, the first index that it has, which stands in for a missing INDEX 01. */
  const firstIndices = new Map<Track, number>()
  let track: Track | undefined
  let count = 0
  for (const [index, line] of linesOf(text).entries()) {
    const file = /^FILE\s+(?:["“”](.*)["“”]|(\S.*?))\s+(\w+)$/i.exec(line)
    const [, number, mode] = /^TRACK\s+(\d+)\s+(\S+)$/i.exec(line) ?? []
    const point = /^INDEX\s+(\d+)\s+(\d+):(\d+):(\d+)$/i.exec(line)?.slice(1).map(Number)
    const { tracks } = files.at(-1) ?? {}
    if (file) files.push(fileOf(file[1] ?? file[2]!, file[3]!))
    else if (number && mode && tracks && count < MAX_TRACKS) {
      count++
      track = trackOf(number, mode.toUpperCase())
      tracks.push(track)
    } else if (point && track && tracks) {
      const [which, minutes = 0, seconds = 0, frames = 0] = point
      const sector = (minutes * 60 + seconds) * FRAMES_PER_SECOND + frames
      if (tracks.length === 0 && track.start === undefined) {
        // The track's gap lies at the end of the file before its own.
        firstIndices.delete(track)
        track = { ...track, gapStart: undefined }
        tracks.push(track)
      }
      if (which === 0) track.gapStart = sector
      if (which === 1) track.start = sector
      if (!firstIndices.has(track)) firstIndices.set(track, sector)
    } else if (/^(FILE|TRACK|INDEX)\b/i.test(line)) {
      throw damaged(`line ${index + 1} of the cue sheet makes no sense: ${line.slice(0, 80)}`)
    }
  }
  for (const [each, sector] of firstIndices) each.start ??= sector
  for (const { tracks } of files) {
    if (tracks.length === 1 && tracks[0]!.gapStart === undefined) tracks[0]!.start ??= 0
  }
  const lost = files
    .flatMap(each => each.tracks)
    .find(each => (each.start ?? each.gapStart) === undefined)
  if (lost) throw damaged(`track ${lost.number} has no INDEX`)
  return files
}

/** The bytes of each track that starts in a file. Sector sizes may differ, so offsets are added up. */
export function tracksIn(
  tracks: readonly Track[],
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
