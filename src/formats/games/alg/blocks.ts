/** An MM clip is a row of blocks. A walk over their headers tells its length without decoding. */
import { damaged } from '../../../io/errors.js'
import { checkLimit } from '../../../io/limits.js'
import { littleEndian } from '../../../io/reader.js'
import { type ByteSource, readRange, readStart } from '../../../io/source.js'
import { yieldToLoop } from '../../../io/tasks.js'
import { endsAt } from '../../common/padding.js'
import type { Log } from '../../format.js'

export const BlockId = {
  header: 0x00,
  raw: 0x02,
  mask: 0x05,
  runs: 0x08,
  wideRuns: 0x0c,
  wideMask: 0x0d,
  largeRuns: 0x0e,
  largeMask: 0x0f,
  sound8000: 0x15,
  sound11000: 0x16,
  wholePalette: 0x30,
  partialPalette: 0x31,
} as const

const BLOCK_HEADER_BYTES = 6
export const VIDEO_MODE = 0x13
const HEADER_LENGTHS = [22, 24, 26]
const MAX_FRAMES_PER_SECOND = 100

const FRAME_IDS: number[] = [
  BlockId.raw,
  BlockId.mask,
  BlockId.runs,
  BlockId.wideRuns,
  BlockId.wideMask,
  BlockId.largeRuns,
  BlockId.largeMask,
]
const PALETTE_IDS: number[] = [BlockId.wholePalette, BlockId.partialPalette]
const RATES: Record<number, number> = { [BlockId.sound8000]: 8000, [BlockId.sound11000]: 11_000 }

export interface Header {
  framesPerSecond: number
  mode: number
  width: number
  height: number
}

export interface Block {
  id: number
  offset: number
  size: number
}

export interface Clip extends Header {
  /** Frames and palettes, in order. */
  pictureBlocks: Block[]
  /** For each frame, how many of those have been applied once it shows. */
  frameEnds: number[]
  soundBlocks: Block[]
  rate: number | undefined
}

function parseHeader(head: Buffer): Header {
  const reader = littleEndian(head, BLOCK_HEADER_BYTES + 2)
  return {
    framesPerSecond: reader.u16(),
    mode: reader.u16(),
    width: reader.u16(),
    height: reader.u16(),
  }
}

/** Why these are not the first bytes of a clip. */
export function objectionToHeader(head: Buffer): string | undefined {
  const isHeaderBlock =
    head.length >= BLOCK_HEADER_BYTES + 10 &&
    head.readUInt16LE() === BlockId.header &&
    HEADER_LENGTHS.includes(head.readUInt32LE(2))
  if (!isHeaderBlock) return 'it does not open with the header block of an MM'
  const { framesPerSecond, mode, width, height } = parseHeader(head)
  if (mode !== VIDEO_MODE) return `no clip is made for video mode ${mode}`
  if (framesPerSecond < 1 || framesPerSecond > MAX_FRAMES_PER_SECOND) {
    return `no clip has ${framesPerSecond} frames a second`
  }
  return width * height === 0 ? 'its frames have no size' : undefined
}

function addBlock(clip: Clip, block: Block, log: Log): void {
  const rate = RATES[block.id]
  if (FRAME_IDS.includes(block.id)) {
    clip.pictureBlocks.push(block)
    clip.frameEnds.push(clip.pictureBlocks.length)
  } else if (PALETTE_IDS.includes(block.id)) clip.pictureBlocks.push(block)
  else if (rate !== undefined && block.size > 0) {
    clip.rate ??= rate
    if (rate !== clip.rate) log.note(`its sound changes rate, and is all played at ${clip.rate} Hz`)
    clip.soundBlocks.push(block)
  }
}

export async function walkClip(source: ByteSource, log: Log): Promise<Clip> {
  const header = parseHeader(await readStart(source, BLOCK_HEADER_BYTES + 10))
  checkLimit('imageSide', Math.max(header.width, header.height))
  checkLimit('videoPixels', header.width * header.height)
  const clip: Clip = {
    ...header,
    pictureBlocks: [],
    frameEnds: [],
    soundBlocks: [],
    rate: undefined,
  }
  for (let at = 0, count = 1; at < source.size; count++) {
    checkLimit('videoBlocks', count)
    const offset = at + BLOCK_HEADER_BYTES
    const bytes =
      offset <= source.size ? await readRange(source, at, BLOCK_HEADER_BYTES) : undefined
    const size = bytes?.readUInt32LE(2) ?? 0
    if (!bytes || offset + size > source.size) {
      if (await endsAt(source, at)) break
      log.fault(
        damaged(
          `the clip is cut short in the block at byte ${at}; the ${clip.frameEnds.length} frames before it are kept`,
        ),
      )
      break
    }
    addBlock(clip, { id: bytes.readUInt16LE(), offset, size }, log)
    at = offset + size
    await yieldToLoop()
  }
  checkLimit('seconds', clip.frameEnds.length / clip.framesPerSecond)
  return clip
}
