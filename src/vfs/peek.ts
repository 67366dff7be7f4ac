/** What may be looked into without being asked to: for a warning at mount time, or for a gallery's cover. */
import { unlessDamaged } from '../io/errors.js'
import { largest } from '../io/numbers.js'
import type { DirectoryNode } from './nodes.js'

/** Larger than any floppy. Looking into a packed file means unpacking it. */
export const MAX_PEEK_BYTES = 16 * 2 ** 20

/** `isPacked` says that the directory is a container, or lies in one. */
export async function isCostlyToPeek(
  directory: DirectoryNode,
  isPacked: boolean,
): Promise<boolean> {
  if (directory.detection?.isCostly) return true
  if (!isPacked || !directory.scansChildren) return false
  const sizes = await unlessDamaged(() => directory.rawSizes())
  return largest([...(sizes?.values() ?? [])]) > MAX_PEEK_BYTES
}
