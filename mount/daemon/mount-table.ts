import { type MountRecord, readMounts } from '../../src/io/drives.js'
import { PROGRAM } from '../cli/option-table.js'

export const OUR_TYPE = `fuse.${PROGRAM}`

/** The topmost mount on a real path. */
export function mountAt(path: string): MountRecord | undefined {
  const bytes = Buffer.from(path).toString('latin1')
  return readMounts().findLast(mount => mount.path === bytes)
}
