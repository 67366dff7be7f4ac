import { type MountRecord, readMounts } from '../../src/host/drives.js'
import { toHostPath } from '../../src/host/host-path.js'
import { PROGRAM } from '../cli/option-table.js'

export const OUR_TYPE = `fuse.${PROGRAM}`

/** The topmost mount on a real path. */
export function mountAt(path: string): MountRecord | undefined {
  return readMounts().findLast(mount => mount.path === toHostPath(path))
}
