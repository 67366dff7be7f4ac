/** The audio tracks of a cue sheet, as siblings. */
import { unlessDamaged } from '../../../io/errors.js'
import { decimal, roundUp } from '../../../io/numbers.js'
import { holdsText, littleEndian } from '../../../io/reader.js'
import { type ByteSource, readRange, readStart, slice } from '../../../io/source.js'
import type { Sound } from '../../../media/values.js'
import type { FileEntry, Log, Sibling } from '../../format.js'
import { type CueFile, FRAMES_PER_SECOND, type Track, tracksIn } from './cue-sheet.js'
import { RAW_SECTOR_BYTES } from './sectors.js'

const CD_SOUND = { rate: 44_100, bits: 16, channels: 2 } as const
const RAW_TYPES = ['BINARY', 'MOTOROLA']
const PCM_TAGS = [1, 0xfffe]
const MAX_CHUNKS = 64

type Pcm = Required<Pick<Sound, 'rate' | 'bits' | 'channels' | 'samples'>>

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

/** The samples of a WAV file, if it is one and they are not packed. */
async function pcmIn(wav: ByteSource): Promise<Pcm | undefined> {
  if (!/^RIFF....WAVE$/s.test((await readStart(wav, 12)).toString('latin1'))) return undefined
  let format: Omit<Pcm, 'samples'> | undefined
  for (let at = 12, count = 0; at + 8 <= wav.size && count < MAX_CHUNKS; count++) {
    const header = await readRange(wav, at, 8)
    const data = slice(wav, at + 8, Math.min(header.readUInt32LE(4), wav.size - at - 8))
    if (holdsText(header, 'data')) return format && { ...format, samples: data }
    if (holdsText(header, 'fmt ')) {
      const reader = littleEndian(await readStart(data, 16))
      const tag = reader.u16()
      const channels = reader.u16()
      const rate = reader.u32()
      const bits = reader.skip(6).u16()
      const isPlain = PCM_TAGS.includes(tag) && rate > 0 && rate < 1e6
      if (isPlain && (channels === 1 || channels === 2) && (bits === 8 || bits === 16)) {
        format = { rate, bits, channels }
      }
    }
    at += 8 + roundUp(data.size, 2)
  }
  return undefined
}

function cutIntoTracks(
  tracks: readonly Track[],
  { samples, ...format }: Pcm,
  isBigEndian: boolean,
): Sibling[] {
  const frameBytes = (format.channels * format.bits) / 8
  const sectorBytes = Math.round(format.rate / FRAMES_PER_SECOND) * frameBytes
  const scaled = tracks.map(track =>
    track.sectorBytes === RAW_SECTOR_BYTES && track.isAudio ? { ...track, sectorBytes } : track,
  )
  return tracksIn(scaled, samples)
    .filter(({ track }) => track.isAudio)
    .map(({ track, bytes }) => {
      const frames = slice(bytes, 0, bytes.size - (bytes.size % frameBytes))
      const content = {
        kind: 'sound',
        ...format,
        samples: isBigEndian ? swapped(frames) : frames,
      } as const
      return { suffix: `${decimal(track.number, 2)}.wav`, content }
    })
}

/** A sound file that is one track is shown as it is. */
export async function audioTracksIn(
  { tracks, type }: CueFile,
  file: FileEntry,
  log: Log,
): Promise<Sibling[]> {
  const { bytes, name } = file
  if (RAW_TYPES.includes(type)) {
    return cutIntoTracks(tracks, { ...CD_SOUND, samples: bytes }, type === 'MOTOROLA')
  }
  const starting = tracks.filter(track => track.isAudio && track.start !== undefined)
  const pcm = starting.length > 1 && (await unlessDamaged(() => pcmIn(bytes)))
  if (pcm) return cutIntoTracks(tracks, pcm, false)
  if (starting.length > 1) {
    log.note(`${name} holds several tracks and is packed, so each of them shows all of it`)
  }
  const extension = /\.\w+$/.exec(name)?.[0].toLowerCase() ?? ''
  return starting.map(track => ({
    suffix: decimal(track.number, 2) + extension,
    content: { kind: 'file', bytes },
  }))
}
