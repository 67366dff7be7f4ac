/** The kernel's FUSE protocol, laid out like linux/fuse.h. No other file holds an offset. */
import { endianness } from 'node:os'
import { roundUp, times } from '../../../src/io/numbers.js'
import { BLOCK_BYTES, LARGEST_READ, LONGEST_NAME, SECTOR_BYTES } from '../stat.js'

export const VERSION = { major: 7, minor: 31 } as const
export const ROOT_ID = 1

export const Opcode = {
  lookup: 1,
  forget: 2,
  getattr: 3,
  readlink: 5,
  open: 14,
  read: 15,
  statfs: 17,
  release: 18,
  init: 26,
  opendir: 27,
  readdir: 28,
  releasedir: 29,
  interrupt: 36,
  destroy: 38,
  notifyReply: 41,
  batchForget: 42,
  readdirplus: 44,
} as const

export const InitFlag = {
  asyncRead: 1 << 0,
  doReaddirplus: 1 << 13,
  noOpenSupport: 1 << 17,
  parallelDirops: 1 << 18,
  maxPages: 1 << 22,
  cacheSymlinks: 1 << 23,
  noOpendirSupport: 1 << 24,
} as const

export const KEEP_CACHE = 1 << 1
const IN_HEADER_BYTES = 40
const OUT_HEADER_BYTES = 16
/** The buffer must hold the kernel's headers and its largest write, which we set as low as it goes. */
const REQUEST_BYTES = 16 * 1024
const MAX_WRITE_BYTES = 4096

const NOTIFY_INVAL_INODE = 2

const LITTLE = endianness() === 'LE'
const HIGH = 2 ** 32

/** Node ids and other 64-bit fields stay below 2 ** 53, but for `unique`, which is only handed back. */
const u64At = (view: DataView, at: number): number =>
  view.getUint32(at + (LITTLE ? 0 : 4), LITTLE) +
  view.getUint32(at + (LITTLE ? 4 : 0), LITTLE) * HIGH

/** A request, read in place. It lasts only until the next one is read. */
export class Request {
  readonly bytes = Buffer.allocUnsafeSlow(REQUEST_BYTES)
  private readonly view = new DataView(this.bytes.buffer)

  // fuse_in_header
  get opcode(): number {
    return this.view.getUint32(4, LITTLE)
  }

  get unique(): bigint {
    return this.view.getBigUint64(8, LITTLE)
  }

  get nodeId(): number {
    return u64At(this.view, 16)
  }

  get uid(): number {
    return this.view.getUint32(24, LITTLE)
  }

  get processId(): number {
    return this.view.getUint32(32, LITTLE)
  }

  // The argument of LOOKUP
  name(): Buffer {
    return this.bytes.subarray(IN_HEADER_BYTES, this.bytes.indexOf(0, IN_HEADER_BYTES))
  }

  // fuse_init_in
  init(): { major: number; minor: number; maxReadahead: number; flags: number } {
    const major = this.u32(0)
    const minor = this.u32(4)
    return {
      major,
      minor,
      maxReadahead: minor >= 6 ? this.u32(8) : 0,
      flags: minor >= 6 ? this.u32(12) : 0,
    }
  }

  // fuse_read_in. fuse_release_in starts with the handle too.
  read(): { handle: number; offset: number; size: number } {
    return { handle: this.u64(0), offset: this.u64(8), size: this.u32(16) }
  }

  // fuse_interrupt_in
  interrupted(): bigint {
    return this.view.getBigUint64(IN_HEADER_BYTES, LITTLE)
  }

  // fuse_forget_in, and fuse_batch_forget_in with its fuse_forget_one
  forgotten(): { nodeId: number; lookups: number }[] {
    if (this.opcode === Opcode.forget) return [{ nodeId: this.nodeId, lookups: this.u64(0) }]
    return times(this.u32(0), index => ({
      nodeId: this.u64(8 + 16 * index),
      lookups: this.u64(16 + 16 * index),
    }))
  }

  private u32(at: number): number {
    return this.view.getUint32(IN_HEADER_BYTES + at, LITTLE)
  }

  private u64(at: number): number {
    return u64At(this.view, IN_HEADER_BYTES + at)
  }
}

export interface Attr {
  inode: number
  size: number
  mtimeMs: number
  mode: number
  uid: number
  gid: number
}

export interface InitOut {
  minor: number
  maxReadahead: number
  flags: number
  maxBackground: number
  maxPages: number
}

/** A reply, written from the front. Older protocol versions have shorter forms of some structs. */
export class Reply {
  readonly bytes: Buffer
  length = OUT_HEADER_BYTES
  minor: number = VERSION.minor
  /** A node whose cached content the kernel must drop before it gets this reply. */
  invalidates: number | undefined
  private readonly view: DataView

  constructor(readonly capacity: number) {
    this.bytes = Buffer.allocUnsafeSlow(OUT_HEADER_BYTES + capacity)
    this.view = new DataView(this.bytes.buffer)
  }

  // fuse_notify_inval_inode_out, for all of a node's content. It answers no request.
  static invalidation(nodeId: number): Reply {
    const notice = new Reply(24).u64(nodeId).u64(0).u64(0)
    notice.seal(0n, 0)
    notice.view.setInt32(4, NOTIFY_INVAL_INODE, LITTLE)
    return notice
  }

  /** Empties the reply for another request. */
  reset(minor: number): this {
    this.length = OUT_HEADER_BYTES
    this.minor = minor
    this.invalidates = undefined
    return this
  }

  // fuse_out_header
  seal(unique: bigint, errno: number): void {
    if (errno !== 0) this.length = OUT_HEADER_BYTES
    this.view.setUint32(0, this.length, LITTLE)
    this.view.setInt32(4, errno, LITTLE)
    this.view.setBigUint64(8, unique, LITTLE)
  }

  /** Where a file's bytes go. */
  data(size: number): Buffer {
    return this.bytes.subarray(OUT_HEADER_BYTES, OUT_HEADER_BYTES + size)
  }

  text(text: string): void {
    this.length += this.bytes.write(text, this.length)
  }

  // fuse_init_out
  init({ minor, maxReadahead, flags, maxBackground, maxPages }: InitOut): void {
    this.u32(VERSION.major).u32(minor)
    if (minor < 5) return
    this.u32(maxReadahead).u32(flags).u16(maxBackground).u16(maxBackground).u32(MAX_WRITE_BYTES)
    if (minor >= 23) this.u32(1).u16(maxPages).zeros(34)
  }

  // fuse_entry_out. Without attributes, it says that there is no such name.
  entry(nodeId: number, seconds: number, attr: Attr | undefined): void {
    const nanoseconds = (seconds % 1) * 1e9
    this.u64(nodeId).u64(0).u64(seconds).u64(seconds).u32(nanoseconds).u32(nanoseconds)
    if (attr) this.attr(attr)
    else this.zeros(this.minor < 9 ? 80 : 88)
  }

  // fuse_attr_out
  attrOut(seconds: number, attr: Attr): void {
    this.u64(seconds)
      .u32((seconds % 1) * 1e9)
      .u32(0)
      .attr(attr)
  }

  // fuse_open_out
  open(handle: number, flags: number): void {
    this.u64(handle).u32(flags).u32(0)
  }

  // fuse_statfs_out
  statfs(blocks: number): void {
    this.u64(blocks).zeros(32).u32(BLOCK_BYTES).u32(LONGEST_NAME)
    if (this.minor >= 4) this.u32(BLOCK_BYTES).zeros(28)
  }

  /** Whether a fuse_dirent, or with `isPlus` a fuse_direntplus, still fits in a reply of `size` bytes. */
  fits(name: string, isPlus: boolean, size: number): boolean {
    const needed = (isPlus ? 128 : 0) + 24 + roundUp(Buffer.byteLength(name), 8)
    return this.length - OUT_HEADER_BYTES + needed <= size
  }

  // fuse_dirent. In a fuse_direntplus, an entry comes first.
  dirent(inode: number, mode: number, nextOffset: number, name: string): void {
    const nameBytes = this.bytes.write(name, this.length + 24)
    this.u64(inode)
      .u64(nextOffset)
      .u32(nameBytes)
      .u32(mode >> 12)
    this.length += nameBytes
    this.zeros(-nameBytes & 7)
  }

  // fuse_attr. One link, even for a directory, tells find that the count means nothing.
  private attr({ inode, size, mtimeMs, mode, uid, gid }: Attr): void {
    const seconds = Math.floor(mtimeMs / 1000)
    const nanoseconds = (mtimeMs - seconds * 1000) * 1e6
    this.u64(inode)
      .u64(size)
      .u64(Math.ceil(size / SECTOR_BYTES))
    this.u64(seconds).u64(seconds).u64(seconds).u32(nanoseconds).u32(nanoseconds).u32(nanoseconds)
    this.u32(mode).u32(1).u32(uid).u32(gid).u32(0)
    if (this.minor >= 9) this.u32(LARGEST_READ).u32(0)
  }

  private u16(value: number): this {
    this.view.setUint16(this.length, value, LITTLE)
    this.length += 2
    return this
  }

  private u32(value: number): this {
    this.view.setUint32(this.length, value, LITTLE)
    this.length += 4
    return this
  }

  private u64(value: number): this {
    const high = Math.floor(value / HIGH)
    return LITTLE ? this.u32(Math.floor(value)).u32(high) : this.u32(high).u32(Math.floor(value))
  }

  private zeros(count: number): this {
    for (let index = 0; index < count; index++) this.bytes[this.length + index] = 0
    this.length += count
    return this
  }
}
