import { damaged, type Host } from '../../../plugin/index.js'
import type { Header } from './header.js'

const MARK = 12
/** The mark, and 256 colours. */
const TRAILER_BYTES = 769
const BLACK_AND_WHITE = Uint8Array.of(0, 0, 0, 255, 255, 255)
const BROWN = 6

const isPadding = (byte: number): boolean => byte === 0 || byte === 0x1a

/** An index has a bit for each of brightness, red, green and blue. */
function egaColours(): Uint8Array {
  return new Uint8Array(3 * 16).map((_, at) => {
    const index = Math.floor(at / 3)
    if (index === BROWN && at % 3 === 1) return 0x55
    return (index & (4 >> (at % 3)) ? 0xaa : 0) + (index & 8 ? 0x55 : 0)
  })
}

/** It should end the file, but padding may follow it, and spare rows may come before it. */
function trailingPalette(rest: Buffer, host: Host): Uint8Array {
  const last = rest.length - TRAILER_BYTES
  const starts = rest.subarray(TRAILER_BYTES).every(isPadding) ? [0, last] : [last, 0]
  const start = last < 0 ? undefined : starts.find(at => rest[at] === MARK)
  if (start !== undefined) return rest.subarray(start + 1, start + TRAILER_BYTES)
  if (rest[0] === MARK) throw damaged('its palette is cut short')
  host.warn('it has no palette, and is shown in grey')
  return new Uint8Array(3 * 256).map((_, at) => Math.floor(at / 3))
}

/** `rest` is what follows the pixels. */
export function paletteOf({ bits, planes, colours }: Header, rest: Buffer, host: Host): Uint8Array {
  if (bits === 8) return trailingPalette(rest, host)
  if (bits * planes === 1) return BLACK_AND_WHITE
  return colours.some(level => level > 0) ? colours : egaColours()
}
