/** Kinds of file that people keep beside ours, and that are not read. */
import { holdsText } from '../io/reader.js'

const BY_MAGIC: [magic: string, kind: string][] = [
  ['CAPS\0', 'an IPF floppy image'],
  ['RSY\0', 'an STX floppy image'],
  ['DMS!', 'a DMS floppy image'],
  ['MComprHD', 'a CHD disk image'],
  ['IMD ', 'an IMD floppy image'],
]
const TELEDISK_VERSIONS = { first: 10, last: 21 }
const LATE_SCI_NAME = /^res(map|sci)\.\d{3}$/i
const FLOPPY_KILOBYTES = [160, 180, 320, 360, 400, 410, 720, 800, 810, 820, 880, 1200, 1440, 1760]

/** Asked only of a file that no format claims. */
export function foreignKind(name: string, head: Buffer, size: number): string | undefined {
  const kind = BY_MAGIC.find(([magic]) => holdsText(head, magic))?.[1]
  if (kind) return kind
  if (holdsText(head, 'LZX') && (head[3]! < 0x20 || /\.lzx$/i.test(name))) return 'an LZX archive'
  const isTeledisk = head[4]! >= TELEDISK_VERSIONS.first && head[4]! <= TELEDISK_VERSIONS.last
  if (/^(TD|td)\0/.test(head.toString('latin1', 0, 3)) && (isTeledisk || /\.td0$/i.test(name))) {
    return 'a TD0 floppy image'
  }
  if (holdsText(head, 'BB') && /\.dim$/i.test(name)) {
    return 'a DIM floppy image of only some sectors, or with no files'
  }
  if (LATE_SCI_NAME.test(name)) return 'a file of a Sierra game of SCI2 or later'
  const looksLikeImage = holdsText(head, 'DOS') || /\.(img|ima|dsk|st|adf)$/i.test(name)
  return looksLikeImage && FLOPPY_KILOBYTES.includes(size / 1024)
    ? 'a booter disk, or another floppy with no files to show'
    : undefined
}
