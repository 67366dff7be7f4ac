/** Files that a browser shows as they are, known by their first bytes. */
import { holdsText, littleEndian } from '../io/reader.js'
import type { TreeNode } from '../vfs/nodes.js'
import type { PageReads } from './page-reads.js'

export type PlainMedia =
  | { kind: 'image'; width: number; height: number; isOpaque: boolean }
  | { kind: 'sound'; seconds?: number }
  | { kind: 'video' }

const HEAD_BYTES = 512
const MIN_BYTES = 26
const MAX_SIDE = 32_768
const BMP_HEADER_SIZES = [12, 40, 52, 56, 108, 124]
/** PCM, floats, A-law, µ-law, MP3, and the extensible form. */
const PLAYABLE_WAV_CODINGS = [1, 3, 6, 7, 0x55, 0xfffe]
/** For a picture whose size is not near its start. The browser corrects it. */
const USUAL_SIZE = [320, 240] as const

function image(width: number, height: number, isOpaque: boolean): PlainMedia | undefined {
  const isSane = Math.min(width, height) > 0 && Math.max(width, height) <= MAX_SIDE
  return isSane ? { kind: 'image', width, height, isOpaque } : undefined
}

function bitmap(head: Buffer): PlainMedia | undefined {
  const headerSize = head.readUInt32LE(14)
  if (!BMP_HEADER_SIZES.includes(headerSize)) return undefined
  if (headerSize === 12) return image(head.readUInt16LE(18), head.readUInt16LE(20), true)
  return image(head.readInt32LE(18), Math.abs(head.readInt32LE(22)), true)
}

function wave(head: Buffer, fileSize: number): PlainMedia | undefined {
  let bytesPerSecond = 0
  for (const reader = littleEndian(head, 12); reader.remaining >= 8;) {
    const id = reader.take(4)
    const size = reader.u32()
    const { position } = reader
    if (holdsText(id, 'data') && bytesPerSecond > 0) {
      return { kind: 'sound', seconds: Math.min(size, fileSize - position) / bytesPerSecond }
    }
    if (holdsText(id, 'fmt ') && reader.remaining >= 12) {
      if (!PLAYABLE_WAV_CODINGS.includes(head.readUInt16LE(position))) return undefined
      bytesPerSecond = head.readUInt32LE(position + 8)
    }
    reader.skip(Math.min(size + (size % 2), reader.remaining))
  }
  return bytesPerSecond > 0 ? { kind: 'sound', seconds: fileSize / bytesPerSecond } : undefined
}

export async function plainMediaOf(
  node: TreeNode | undefined,
  reads: PageReads,
): Promise<PlainMedia | undefined> {
  if (node?.type !== 'file' || node.media || node.detection || node.size < MIN_BYTES) {
    return undefined
  }
  const head = await reads.start(node, HEAD_BYTES)
  if (!head || head.length < MIN_BYTES) return undefined
  const has = (magic: string, at = 0): boolean => holdsText(head, magic, at)
  const { name } = node.identity
  if (has('BM')) return bitmap(head)
  if (has('\x89PNG')) return image(head.readUInt32BE(16), head.readUInt32BE(20), false)
  if (has('GIF8')) return image(head.readUInt16LE(6), head.readUInt16LE(8), false)
  if (has('\xff\xd8\xff')) return image(...USUAL_SIZE, true)
  if (has('RIFF') && has('WAVE', 8)) return wave(head, node.size)
  if (has('WEBP', 8) || (/\.svg$/i.test(name) && head.includes('<'))) {
    return image(...USUAL_SIZE, false)
  }
  if (/\.(mp3|ogg|oga|opus|flac|m4a)$/i.test(name)) return { kind: 'sound' }
  return /\.(mp4|webm)$/i.test(name) ? { kind: 'video' } : undefined
}
