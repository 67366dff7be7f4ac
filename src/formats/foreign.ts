/** Kinds of file that people keep beside ours, and that are not read. */
import { holdsText } from '../io/reader.js'

const BY_MAGIC: [magic: string, kind: string][] = [
  ['CAPS\0', 'an IPF floppy image'],
  ['RSY\0', 'an STX floppy image'],
  ['DMS!', 'a DMS floppy image'],
  ['MComprHD', 'a CHD disk image'],
]
const SCI_NAME = /^res(ource\.(map|\d{3})|map\.\d{3}|sci\.\d{3})$/i
const FLOPPY_KILOBYTES = [160, 180, 320, 360, 400, 410, 720, 800, 810, 820, 880, 1200, 1440, 1760]

/** Asked only of a file that no format claims. */
export function foreignKind(name: string, head: Buffer, size: number): string | undefined {
  const kind = BY_MAGIC.find(([magic]) => holdsText(head, magic))?.[1]
  if (kind) return kind
  if (SCI_NAME.test(name)) return 'a file of a Sierra SCI game'
  const looksLikeImage = holdsText(head, 'DOS') || /\.(img|ima|dsk|st|adf)$/i.test(name)
  return looksLikeImage && FLOPPY_KILOBYTES.includes(size / 1024)
    ? 'a booter disk, or another floppy with no files to show'
    : undefined
}
