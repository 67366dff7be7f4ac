/** Palettes of 256 colours. Each sets only some of them, and is laid over those before it. */
import { ALL_BLACK, type Palette, withEntry } from '../../../media/palette.js'

export const OLD_PALETTE_BYTES = 1284
const OLD_HEADER_BYTES = 260
const NEW_HEADER_BYTES = 37
export const WHITE = 255

export const BLANK_PALETTE = withEntry(ALL_BLACK, WHITE, [255, 255, 255, 255])

function layoutOf(
  bytes: Buffer,
  isKnownOld: boolean,
): { start: number; first: number; count: number; stride: 3 | 4 } {
  const count = bytes.readUInt16LE(29)
  const isOld = bytes[0] === 0 && (bytes[1] === 1 || (bytes[1] === 0 && count === 0))
  if (isOld || isKnownOld) return { start: OLD_HEADER_BYTES, first: 0, count: 256, stride: 4 }
  return { start: NEW_HEADER_BYTES, first: bytes[25]!, count, stride: bytes[32] === 1 ? 3 : 4 }
}

/** Copies the entries that are marked as used. Black and white never change, and a palette that is too short sets nothing. */
export function laidOver(base: Palette, bytes: Buffer, isKnownOld = false): Palette {
  if (bytes.length < NEW_HEADER_BYTES) return base
  const { start, first, count, stride } = layoutOf(bytes, isKnownOld)
  if (start + count * stride > bytes.length) return base
  const rgba = base.rgba.slice()
  for (let index = Math.max(first, 1); index < Math.min(first + count, WHITE); index++) {
    const end = start + (index - first + 1) * stride
    if (stride === 3 || bytes[end - 4] !== 0) rgba.set(bytes.subarray(end - 3, end), 4 * index)
  }
  return { rgba }
}
