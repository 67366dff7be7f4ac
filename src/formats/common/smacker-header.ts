/** What a Smacker video tells without its trees. The Neverhood needs that much for its cursors and subtitles. */
import { damaged } from '../../io/errors.js'
import { clamp } from '../../io/numbers.js'
import { holdsText, littleEndian } from '../../io/reader.js'
import { type ByteSource, readRange, readStart } from '../../io/source.js'
import { ALL_BLACK, type Palette, widen6Bits } from '../../media/palette.js'
import type { Video } from '../../media/values.js'

export const HEADER_BYTES = 104
export const TRACKS = 7
export const Flag = { ring: 1, doubleHeight: 6 } as const
export const HAS_PALETTE = 1
const LONGEST_PALETTE_PART = 4 * 255
const Step = { keep: 0x80, copy: 0x40 } as const

export interface Header {
  version: number
  width: number
  height: number
  /** With the ring frame. */
  frameCount: number
  frameSeconds: Video['frameSeconds']
  flags: number
  treeBytes: number
  trackDescriptors: number[]
  /** Where the table of each frame's parts, the trees and the frames start. */
  contentsOffset: number
  treesOffset: number
  framesOffset: number
}

export function isSmacker(head: Buffer): boolean {
  return holdsText(head, 'SMK2') || holdsText(head, 'SMK4')
}

/** A positive time is in milliseconds, a negative one in hundredths of those, and 0 means 0.1 s. */
function frameSecondsOf(time: number): Video['frameSeconds'] {
  if (time === 0) return [1, 10]
  return time > 0 ? [time, 1000] : [-time, 100_000]
}

export async function readSmackerHeader(source: ByteSource): Promise<Header> {
  const head = await readStart(source, HEADER_BYTES)
  if (!isSmacker(head)) throw damaged('it is no Smacker video')
  const reader = littleEndian(head, 4)
  const width = reader.u32()
  const height = reader.u32()
  const count = reader.u32()
  const time = reader.u32() | 0
  const flags = reader.u32()
  const treeBytes = reader.skip(4 * TRACKS).u32()
  const trackDescriptors = reader.skip(16).list(TRACKS, () => reader.u32())
  const frameCount = count + (flags & Flag.ring)
  const contentsOffset = HEADER_BYTES + 4 * frameCount
  const treesOffset = HEADER_BYTES + 5 * frameCount
  return {
    version: Number(head.toString('latin1', 3, 4)),
    width,
    height,
    frameCount,
    frameSeconds: frameSecondsOf(time),
    flags,
    treeBytes,
    trackDescriptors,
    contentsOffset,
    treesOffset,
    framesOffset: treesOffset + treeBytes,
  }
}

/** The palette after a frame's palette part, which `frame` starts with. */
export function changedPalette({ rgba: before }: Palette, frame: Buffer): Palette {
  const rgba = before.slice()
  const reader = littleEndian(frame, 1)
  for (let index = 0; index < 256;) {
    const byte = reader.u8()
    if (byte & Step.keep) index += (byte & 0x7f) + 1
    else if (byte & Step.copy) {
      const from = reader.u8()
      const count = (byte & 0x3f) + 1
      if (from + count > 256) throw damaged('its palette copies from past colour 255')
      rgba.set(before.subarray(4 * from, 4 * (from + Math.min(count, 256 - index))), 4 * index)
      index += count
    } else {
      rgba.set([byte, reader.u8(), reader.u8()].map(widen6Bits), 4 * index)
      index++
    }
  }
  return { rgba }
}

export async function firstPaletteOf(video: ByteSource): Promise<Palette | undefined> {
  const { frameCount, contentsOffset, framesOffset } = await readSmackerHeader(video)
  if (frameCount === 0 || !((await readRange(video, contentsOffset, 1))[0]! & HAS_PALETTE)) {
    return undefined
  }
  const part = await readRange(
    video,
    framesOffset,
    clamp(video.size - framesOffset, 0, LONGEST_PALETTE_PART),
  )
  return changedPalette(ALL_BLACK, part)
}
