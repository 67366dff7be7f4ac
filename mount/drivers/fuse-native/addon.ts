/**
 * The only file that knows fuse-native. It drives the addon directly, which is why the version is
 * pinned: the JavaScript around it unmounts through a shell, leaves options unescaped, refuses
 * some sound mount points, and slows every call.
 */
import { createRequire } from 'node:module'
import { constants } from 'node:os'
import { dirname } from 'node:path'
import type { MaybePromise } from '../../../src/io/tasks.js'
import { sizeOf, type TreeNode } from '../../../src/vfs/nodes.js'
import { mountError } from '../../cli/exit.js'
import { refusal, settle } from '../driver.js'
import {
  BLOCK_BYTES,
  type DirectoryRow,
  LARGEST_READ,
  LONGEST_NAME,
  modeOf,
  SECTOR_BYTES,
} from '../stat.js'

/** A failure becomes an errno. */
export interface Operations {
  stat(path: string): MaybePromise<TreeNode>
  /** With `.` and `..`, which nothing else adds. */
  list(path: string): MaybePromise<DirectoryRow[]>
  readLink(path: string): MaybePromise<string>
  /** Tells how many bytes it gave. `target` dies with the answer. */
  read(path: string, target: Buffer, offset: number): MaybePromise<number>
  blocks(): Promise<number>
  /** libfuse has to see each open, to refuse the users whom `allow_root` leaves out. */
  needsOpens: boolean
}

type Operation = 'init' | 'getattr' | 'readdir' | 'readlink' | 'open' | 'read' | 'statfs'
/** Stands for the libfuse thread that waits for the answer. It must get exactly one. */
type Caller = Buffer
type Handler = (caller: Caller, opcode: number, path: string, ...rest: never[]) => void

type Addon = Record<`op_${Operation}` | 'sizeof_fuse_thread_t', number> &
  Record<
    `fuse_native_signal_${Operation}`,
    (caller: Caller, status: number, ...results: unknown[]) => void
  > & {
    fuse_native_mount(
      path: string,
      options: string,
      state: Buffer,
      context: object,
      allocate: (size: number) => Buffer,
      handlers: Handler[],
      implemented: Uint32Array,
    ): void
  }

const OPCODES = 35
const STAT_WORDS = 18
const HIGH_WORD = 2 ** 32
const RTLD_NODELETE = 0x1000

const require = createRequire(import.meta.url)

/** The addon ships libfuse 2 but looks for it on the system, where fuse3 does not put it. */
function loadShippedLibfuse(folder: string): void {
  try {
    process.dlopen(
      { exports: {} },
      `${folder}/prebuilds/linux-${process.arch}/libfuse.so`,
      constants.dlopen.RTLD_NOW | RTLD_NODELETE,
    )
  } catch {
    // Node always objects that it is no addon, but the flag keeps it loaded.
  }
}

export function loadAddon(): Addon {
  try {
    const main = require.resolve('fuse-native')
    const load = createRequire(main)('node-gyp-build') as (folder: string) => Addon
    try {
      return load(dirname(main))
    } catch {
      loadShippedLibfuse(dirname(main))
      return load(dirname(main))
    }
  } catch (error) {
    const [cause] = (error as Error).message.split('\n')
    throw mountError(`fuse-native cannot be loaded (${cause}); use --driver direct`)
  }
}

function putWide(words: Uint32Array, at: number, value: number): void {
  words[at] = value
  words[at + 1] = value / HIGH_WORD
}

/** The addon copies these at once, so one array serves every call. */
const statWords = new Uint32Array(STAT_WORDS)

function packStat(node: TreeNode): Uint32Array {
  const { inode, attributes } = node.identity
  const { uid, gid, mtimeMs } = attributes
  const size = sizeOf(node)
  statWords[0] = modeOf(node)
  statWords[1] = uid
  statWords[2] = gid
  putWide(statWords, 3, size)
  // One link, even for a directory, which tells find that the count means nothing.
  statWords[6] = 1
  statWords[7] = inode
  statWords[9] = LARGEST_READ
  putWide(statWords, 10, Math.ceil(size / SECTOR_BYTES))
  // The addon takes dates without a sign.
  for (let time = 12; time < STAT_WORDS; time += 2) putWide(statWords, time, Math.max(0, mtimeMs))
  return statWords
}

function packTypes(rows: readonly DirectoryRow[]): Uint32Array[] {
  const all = new Uint32Array(rows.length * STAT_WORDS)
  return rows.map(({ node, inode }, index) => {
    const words = all.subarray(index * STAT_WORDS, (index + 1) * STAT_WORDS)
    words[0] = node ? modeOf(node) : 0
    words[7] = inode
    return words
  })
}

function handlersFor(
  addon: Addon,
  operations: Operations,
  onReady: () => void,
): Record<Operation, Handler> {
  const {
    fuse_native_signal_getattr: sendStat,
    fuse_native_signal_readdir: sendList,
    fuse_native_signal_readlink: sendLink,
    fuse_native_signal_read: sendCount,
  } = addon
  return {
    init(caller) {
      addon.fuse_native_signal_init(caller, 0)
      onReady()
    },
    getattr: (caller, _, path) =>
      settle(
        () => operations.stat(path),
        stat => sendStat(caller, 0, packStat(stat)),
        errno => sendStat(caller, errno, statWords),
      ),
    readdir: (caller, _, path) =>
      settle(
        () => operations.list(path),
        rows =>
          sendList(
            caller,
            0,
            rows.map(row => row.name),
            packTypes(rows),
          ),
        errno => sendList(caller, errno, [], []),
      ),
    readlink: (caller, _, path) =>
      settle(
        () => operations.readLink(path),
        target => sendLink(caller, 0, target),
        errno => sendLink(caller, errno, ''),
      ),
    // After ENOSYS the kernel stops asking, and opens and closes files by itself.
    open: caller =>
      addon.fuse_native_signal_open(caller, operations.needsOpens ? 0 : -constants.errno.ENOSYS, 0),
    read(
      caller,
      _,
      path,
      _handle: number,
      target: Buffer,
      _length: number,
      low: number,
      high: number,
    ) {
      const answer = (status: number): void => sendCount(caller, status, 0, target.buffer)
      settle(() => operations.read(path, target, low + high * HIGH_WORD), answer, answer)
    },
    statfs(caller) {
      const send = (status: number, blocks = 1): void => {
        // The addon takes 32 bits, so a very large disk needs larger blocks.
        const scale = Math.ceil(blocks / (HIGH_WORD - 1))
        const size = BLOCK_BYTES * scale
        const words = Uint32Array.of(size, size, blocks / scale, 0, 0, 0, 0, 0, 0, 0, LONGEST_NAME)
        addon.fuse_native_signal_statfs(caller, status, words)
      }
      settle(
        () => operations.blocks(),
        blocks => send(0, blocks),
        send,
      )
    },
  }
}

/** Settles once the mount answers. */
export function mountWith(
  addon: Addon,
  path: string,
  options: readonly string[],
  operations: Operations,
): Promise<void> {
  return new Promise((resolve, reject) => {
    const handlers = new Array<Handler>(OPCODES).fill(() => {})
    const implemented = new Uint32Array(OPCODES)
    for (const [name, handler] of Object.entries(handlersFor(addon, operations, resolve))) {
      const opcode = addon[`op_${name as Operation}`]
      handlers[opcode] = handler
      implemented[opcode] = 1
    }
    const state = Buffer.alloc(addon.sizeof_fuse_thread_t)
    try {
      // The addon holds on to its context, and so keeps `state` from being collected.
      addon.fuse_native_mount(
        path,
        `-o${options.join(',')}`,
        state,
        { state },
        size => Buffer.alloc(size),
        handlers,
        implemented,
      )
    } catch {
      reject(refusal(path))
    }
  })
}
