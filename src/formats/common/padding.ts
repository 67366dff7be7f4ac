/** Modem transfers and raw copies of clusters leave zeros or Ctrl-Z at the end of a file. */
import { type ByteSource, readRange } from '../../io/source.js'

const END_OF_TEXT = 0x1a
/** The largest cluster. */
const MAX_BYTES = 32 * 1024

export function isFiller(byte: number): boolean {
  return byte === 0 || byte === END_OF_TEXT
}

/** Whether the file ends at `end`, but for padding. */
export async function endsAt(source: ByteSource, end: number): Promise<boolean> {
  const spare = source.size - end
  if (spare <= 0 || spare > MAX_BYTES) return spare === 0
  return (await readRange(source, end, spare)).every(isFiller)
}
