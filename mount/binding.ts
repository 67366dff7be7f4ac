/** The only file that knows fuse-native, and all that has to be worked around in it. */
import { fstatSync, readdirSync, statSync } from 'node:fs'
import { createRequire } from 'node:module'
import { constants } from 'node:os'
import { setTimeout } from 'node:timers/promises'
import { promisify } from 'node:util'
import { mountError } from './failures.js'
import { PROGRAM } from './options.js'
import { FUSE_DEVICE, WITHOUT_FUSE } from './system.js'

export interface FuseStat {
  mode: number
  ino: number
  uid?: number
  gid?: number
  size?: number
  blocks?: number
  blksize?: number
  atime?: number
  mtime?: number
  ctime?: number
}

export type FuseStatfs = Record<'bsize' | 'frsize' | 'blocks' | 'namemax', number>

/** Each must answer exactly once: 0 or a count for success, a negative errno for failure. */
export interface Operations {
  getattr(path: string, answer: (status: number, stat?: FuseStat) => void): void
  readdir(
    path: string,
    answer: (status: number, names?: string[], stats?: FuseStat[]) => void,
  ): void
  readlink(path: string, answer: (status: number, target?: string) => void): void
  statfs(path: string, answer: (status: number, statfs: FuseStatfs) => void): void
  open(path: string, flags: number, answer: (status: number) => void): void
  /** `target` dies with the answer. */
  read(
    path: string,
    handle: number,
    target: Buffer,
    length: number,
    offset: number,
    answer: (count: number) => void,
  ): void
}

interface Fuse {
  _fuseOptions: () => string
  mount: (done: (error: Error | null) => void) => void
}

type FuseClass = new (path: string, operations: Operations, options: { timeout: false }) => Fuse

/** Nothing in the tree ever changes, so the kernel may keep every answer. */
const FOR_EVER_SECONDS = 365 * 24 * 3600
const FIXED_OPTIONS = [
  'ro',
  'kernel_cache',
  'use_ino',
  'auto_unmount',
  'default_permissions',
  `subtype=${PROGRAM}`,
  ...['entry', 'attr', 'negative'].map(kind => `${kind}_timeout=${FOR_EVER_SECONDS}`),
]
/** All the options together must stay under 1,024 bytes. */
const MOST_NAME_CHARACTERS = 160
const RTLD_NODELETE = 0x1000
const WATCH_MS = 50

const require = createRequire(import.meta.url)

/** The binding ships libfuse 2 but looks for it on the system, where fuse3 does not put it. */
function loadShippedLibfuse(): void {
  try {
    const library = require.resolve(`fuse-native/prebuilds/linux-${process.arch}/libfuse.so`)
    process.dlopen({ exports: {} }, library, constants.dlopen.RTLD_NOW | RTLD_NODELETE)
  } catch {
    // Node always objects that it is no addon, but the flag keeps it loaded.
  }
}

function loadFuse(): FuseClass {
  try {
    return require('fuse-native') as FuseClass
  } catch {
    loadShippedLibfuse()
  }
  try {
    return require('fuse-native') as FuseClass
  } catch (error) {
    const [cause] = (error as Error).message.split('\n')
    throw mountError(
      `fuse-native cannot be loaded (${cause}); on x64 Linux, install libfuse2 and then ${PROGRAM} again. ${WITHOUT_FUSE}`,
    )
  }
}

/** Nothing tells JavaScript of an unmount, but libfuse closes the device once the mount is gone. */
async function deviceClosed(): Promise<void> {
  const device = statSync(FUSE_DEVICE).rdev
  const isDevice = (descriptor: number): boolean => {
    try {
      return fstatSync(descriptor).rdev === device
    } catch {
      return false
    }
  }
  const descriptor = readdirSync('/proc/self/fd').map(Number).find(isDevice)
  while (descriptor !== undefined && isDevice(descriptor)) await setTimeout(WATCH_MS)
}

/** Settles once the mount answers. `gone` settles when it has been unmounted, by whomever. */
export async function mountFuse(
  path: string,
  name: string,
  extraOptions: readonly string[],
  operations: Operations,
): Promise<{ gone: Promise<void> }> {
  const fuse = new (loadFuse())(path, operations, { timeout: false })
  const fsname = name.slice(-MOST_NAME_CHARACTERS).replace(/[\\,]/g, '\\$&')
  fuse._fuseOptions = () => `-o${[...FIXED_OPTIONS, `fsname=${fsname}`, ...extraOptions].join(',')}`
  try {
    await promisify(fuse.mount).call(fuse)
  } catch (error) {
    throw mountError(
      `cannot mount on ${path}: ${(error as Error).message}; a container needs --cap-add SYS_ADMIN. ${WITHOUT_FUSE}`,
    )
  }
  return { gone: deviceClosed() }
}
