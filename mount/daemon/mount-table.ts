import { readFileSync } from 'node:fs'
import { PROGRAM } from '../cli/option-table.js'

export const OUR_TYPE = `fuse.${PROGRAM}`

export interface MountRecord {
  /** Unique among the mounts that exist at one time. */
  device: string
  type: string
}

/** The topmost mount on a real path. It asks the kernel, never the mount, which may be dead. */
export function mountAt(path: string): MountRecord | undefined {
  const unescape = (field: string): string =>
    field.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(parseInt(octal, 8)))
  const fields = readFileSync('/proc/self/mountinfo', 'utf8')
    .split('\n')
    .map(line => line.split(' '))
    .findLast(([, , , , mountPoint = '']) => unescape(mountPoint) === path)
  return fields && { device: fields[2]!, type: fields[fields.indexOf('-') + 1]! }
}
