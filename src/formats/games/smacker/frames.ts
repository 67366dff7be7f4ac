/** Where each frame's parts lie. Sound parts differ in size, so each has to be looked at. */
import { damaged, isDamage } from '../../../io/errors.js'
import { checkLimit } from '../../../io/limits.js'
import { startsOf, times } from '../../../io/numbers.js'
import { type ByteSource, readRange } from '../../../io/source.js'
import { yieldToLoop } from '../../../io/tasks.js'
import { HAS_PALETTE, type Header, HEADER_BYTES } from '../../common/smacker-header.js'
import type { Log } from '../../format.js'

export const Descriptor = {
  rate: 0xffffff,
  bink: 3 << 26,
  stereo: 1 << 28,
  wide: 1 << 29,
  exists: 1 << 30,
  packed: 1 << 31,
} as const
/** A packed part's length, its unpacked size, and the bit that says whether it holds anything. */
const PEEK_BYTES = 9
const WINDOW_BYTES = 32 * 1024
const FRAMES_BETWEEN_YIELDS = 64

export interface Track {
  rate: number
  bits: 8 | 16
  channels: 1 | 2
  isPacked: boolean
  /** For each part: where its data lies, and where its samples start in the track. */
  offsets: number[]
  lengths: number[]
  starts: number[]
}

export interface Frames {
  /** The frames that are whole. */
  count: number
  /** Where each starts, and then where the last ends. */
  starts: number[]
  contents: Buffer
  tracks: Track[]
}

function trackOf(descriptor: number, log: Log): Track | undefined {
  const rate = descriptor & Descriptor.rate
  const isPacked = (descriptor & Descriptor.packed) !== 0
  if (rate === 0) return undefined
  if (descriptor & Descriptor.bink) {
    log.note('a track of Bink sound is left out')
    return undefined
  }
  const bits = descriptor & Descriptor.wide ? 16 : 8
  const channels = descriptor & Descriptor.stereo ? 2 : 1
  return { rate, bits, channels, isPacked, offsets: [], lengths: [], starts: [0] }
}

function addPart(track: Track, start: Buffer, offset: number, length: number): void {
  const headerBytes = track.isPacked ? 8 : 4
  if (length <= headerBytes || (track.isPacked && !(start[8]! & 1))) return
  const size = track.isPacked ? start.readUInt32LE(4) : length - headerBytes
  checkLimit('soundPartBytes', size)
  track.offsets.push(offset + headerBytes)
  track.lengths.push(length - headerBytes)
  track.starts.push(track.starts.at(-1)! + size - (size % ((track.bits / 8) * track.channels)))
}

/** A broken frame ends the video, which keeps the frames before it. */
export async function readFrames(source: ByteSource, header: Header, log: Log): Promise<Frames> {
  const { frameCount, framesOffset } = header
  const tables = await readRange(source, HEADER_BYTES, 5 * frameCount)
  const contents = Buffer.from(tables.subarray(4 * frameCount))
  const starts = startsOf(
    times(frameCount, index => (tables.readUInt32LE(4 * index) & ~3) >>> 0),
    framesOffset,
  )
  const tracks = header.trackDescriptors.map(descriptor => trackOf(descriptor, log))
  // Small frames are looked at several to a read, since the call costs more than the bytes.
  const window = Buffer.alloc(
    PEEK_BYTES + (source.size / frameCount < WINDOW_BYTES / 2 ? WINDOW_BYTES : 0),
  )
  let windowStart = -Infinity
  let count = 0
  try {
    for (; count < frameCount; count++) {
      const content = contents[count]!
      const end = starts[count + 1]!
      if (end > source.size) throw damaged('the video is cut short')
      for (
        let part = 0, at = starts[count]!;
        content > HAS_PALETTE && content >> part > 0;
        part++
      ) {
        if (!((content >> part) & 1)) continue
        if (at + PEEK_BYTES > windowStart + window.length) {
          windowStart = at
          const pending = source.readInto(window.subarray(0, source.size - at), at)
          if (pending) await pending
        }
        const start = window.subarray(at - windowStart, at - windowStart + PEEK_BYTES)
        const length = part === 0 ? 4 * start[0]! : start.readUInt32LE()
        if (length < 4 || at + length > end) throw damaged('a part does not fit its frame')
        if (tracks[part - 1]) addPart(tracks[part - 1]!, start, at, length)
        at += length
      }
      if (count % FRAMES_BETWEEN_YIELDS === 0) await yieldToLoop()
    }
  } catch (error) {
    if (!isDamage(error)) throw error
    log.fault(damaged(`frame ${count}: ${error.message}; the frames before it are kept`))
  }
  return {
    count,
    starts,
    contents,
    tracks: tracks.filter(track => track !== undefined).filter(track => track.starts.at(-1)! > 0),
  }
}

/** Where the picture's bits start in a frame. */
export function pictureOffset(frame: Buffer, content: number): number {
  let at = content & HAS_PALETTE ? 4 * frame[0]! : 0
  for (let tracks = content >> 1; tracks > 0; tracks >>= 1) {
    if (tracks & 1) at += frame.readUInt32LE(at)
  }
  return at
}
