/** The answers to the kernel's requests. Each takes what it needs of the request before it waits. */
import { constants } from 'node:os'
import { SourceChanged } from '../../../src/host/host-file.js'
import { clamp } from '../../../src/io/numbers.js'
import { readRange } from '../../../src/io/source.js'
import { andThen, type MaybePromise } from '../../../src/io/tasks.js'
import { type DirectoryNode, type FileNode, sizeOf, type TreeNode } from '../../../src/vfs/nodes.js'
import { asFile } from '../../../src/vfs/tree.js'
import type { Watcher } from '../../../src/watch/watcher.js'
import { FOR_EVER_SECONDS, type MountRequest, SHORT_SECONDS, StaleNode } from '../driver.js'
import { FileReader } from '../file-reader.js'
import { blocksOf, modeOf, rowAt } from '../stat.js'
import { type NodeRecord, NodeTable } from './node-table.js'
import { OpenDirectories } from './open-directories.js'
import {
  type Attr,
  InitFlag,
  KEEP_CACHE,
  Opcode,
  type Reply,
  type Request,
  VERSION,
} from './protocol.js'

const MAX_PAGES = 256
/** Enough that the readers of a stalled drive leave some for the others. */
const MAX_BACKGROUND = 256
const WANTED_FLAGS = Object.values(InitFlag).reduce((all, flag) => all | flag)
/** Enough to get past the header of any sibling, to the bytes that come from its source. */
const TRIAL_BYTES = 4096
/** Whoever has a file open was admitted when it was opened. */
const OPEN_TO_ALL: readonly number[] = [
  Opcode.init,
  Opcode.read,
  Opcode.release,
  Opcode.readdir,
  Opcode.readdirplus,
  Opcode.releasedir,
]

/** Gives a negative errno, or nothing for success. `undo` gets what to do if the kernel does not take the reply. */
export type Operation = (
  request: Request,
  reply: Reply,
  undo: (() => void)[],
) => MaybePromise<number | void>

function numberIn(options: readonly string[], name: string, radix = 10): number | undefined {
  const value = options.findLast(option => option.startsWith(`${name}=`))
  return value === undefined ? undefined : parseInt(value.slice(name.length + 1), radix)
}

export class Operations {
  readonly table: NodeTable
  minor: number = VERSION.minor
  private agreedFlags = 0
  private readonly reader = new FileReader()
  private readonly directories = new OpenDirectories()
  private readonly watcher: Watcher
  /** How long the kernel may keep an answer. */
  private readonly seconds: number
  private readonly overrides: Partial<Record<'uid' | 'gid' | 'umask', number>>
  /** The kernel would serve from its cache without asking who reads, unless it has to open through us. */
  private readonly admitsOnlyRoot: boolean

  readonly byOpcode: Partial<Record<number, Operation>> = {
    [Opcode.init]: (request, reply) => this.init(request, reply),
    [Opcode.lookup]: (...parts) => this.lookup(...parts),
    [Opcode.getattr]: ({ nodeId }, reply) =>
      andThen(this.table.nodeOf(nodeId), node => reply.attrOut(this.seconds, this.attrOf(node))),
    [Opcode.readlink]: ({ nodeId }, reply) =>
      andThen(this.table.nodeOf(nodeId), node =>
        node.type === 'link' ? reply.text(node.target) : -constants.errno.EINVAL,
      ),
    [Opcode.open]: (...parts) =>
      this.maySkip(InitFlag.noOpenSupport) ? -constants.errno.ENOSYS : this.open(...parts),
    [Opcode.read]: (request, reply) => this.read(request, reply),
    [Opcode.release]: ({ nodeId }) => this.table.close(nodeId),
    [Opcode.opendir]: (_, reply) =>
      this.maySkip(InitFlag.noOpendirSupport)
        ? -constants.errno.ENOSYS
        : reply.open(this.directories.open(), 0),
    [Opcode.readdir]: (...parts) => this.readDirectory(...parts),
    [Opcode.readdirplus]: (...parts) => this.readDirectory(...parts),
    [Opcode.releasedir]: request => this.directories.close(request.read().handle),
    [Opcode.statfs]: async (_, reply) => reply.statfs(await blocksOf(this.mount)),
    [Opcode.destroy]: () => {},
  }

  constructor(private readonly mount: MountRequest) {
    const { tree, options } = mount
    this.table = new NodeTable(tree)
    this.watcher = tree.watcher
    this.seconds = tree.watcher.mode ? SHORT_SECONDS : FOR_EVER_SECONDS
    this.overrides = {
      uid: numberIn(options, 'uid'),
      gid: numberIn(options, 'gid'),
      umask: numberIn(options, 'umask', 8),
    }
    this.admitsOnlyRoot = options.includes('allow_root')
  }

  admits({ opcode, uid }: Request): boolean {
    return (
      !this.admitsOnlyRoot ||
      uid === 0 ||
      uid === process.getuid?.() ||
      OPEN_TO_ALL.includes(opcode)
    )
  }

  /** After ENOSYS, a kernel that offers it opens and closes by itself, and keeps what it reads for ever. */
  private maySkip(flag: number): boolean {
    return (this.agreedFlags & flag) !== 0 && !this.admitsOnlyRoot && !this.watcher.mode
  }

  private init(request: Request, reply: Reply): number | void {
    const { major, minor, maxReadahead, flags } = request.init()
    if (major < VERSION.major) return -constants.errno.EPROTO
    // A later major version is told ours, and then asks again.
    this.minor = major > VERSION.major ? 0 : Math.min(minor, VERSION.minor)
    this.agreedFlags = flags & WANTED_FLAGS
    reply.init({
      minor: this.minor,
      maxReadahead,
      flags: this.agreedFlags,
      maxBackground: MAX_BACKGROUND,
      maxPages: MAX_PAGES,
    })
  }

  private attrOf(node: TreeNode): Attr {
    const { inode, attributes } = node.identity
    const { uid = attributes.uid, gid = attributes.gid, umask } = this.overrides
    const mode = umask === undefined ? modeOf(node) : (modeOf(node) | 0o777) & ~umask
    return { inode, size: sizeOf(node), mtimeMs: attributes.mtimeMs, mode, uid, gid }
  }

  /** Writes the entry of a node, which counts as one lookup. */
  private handOut(
    parent: NodeRecord,
    directory: DirectoryNode,
    node: TreeNode,
    reply: Reply,
    undo: (() => void)[],
  ): void {
    const id = this.table.idOf(parent, directory, node)
    undo.push(() => this.table.forget(id, 1))
    reply.entry(id, this.seconds, this.attrOf(node))
  }

  private lookup(
    request: Request,
    reply: Reply,
    undo: (() => void)[],
  ): MaybePromise<number | void> {
    const name = request.name().toString()
    const parent = this.table.recordOf(request.nodeId)
    return andThen(this.table.directoryOf(parent), directory =>
      andThen(directory.lookup(name), node => {
        if (node) return this.handOut(parent, directory, node, reply, undo)
        return this.minor < 4 ? -constants.errno.ENOENT : reply.entry(0, this.seconds, undefined)
      }),
    )
  }

  private async open({ nodeId }: Request, reply: Reply, undo: (() => void)[]): Promise<void> {
    const node = await this.table.nodeOf(nodeId)
    if (node.type === 'file' && this.watcher.mode === 'everything') await this.checkSourceOf(node)
    this.table.open(nodeId, node)
    undo.push(() => this.table.close(nodeId))
    reply.open(0, KEEP_CACHE)
  }

  /** The kernel tries an open again after ESTALE, but not a read. A file that was just replaced must fail here. */
  private async checkSourceOf({ bytes }: FileNode): Promise<void> {
    try {
      // The last byte is left out, since a sibling that is read whole is not kept.
      await readRange(bytes, 0, clamp(bytes.size - 1, 0, TRIAL_BYTES))
    } catch (error) {
      // Any other error comes again when the file is read.
      if (!(error instanceof SourceChanged)) return
      this.watcher.startRound()
      throw new StaleNode()
    }
  }

  private read(request: Request, reply: Reply): MaybePromise<void> {
    const { offset, size } = request.read()
    return andThen(this.table.nodeOf(request.nodeId), node =>
      andThen(
        this.reader.read(asFile(node, node.identity.name), reply.data(size), offset),
        count => {
          reply.length += count
        },
      ),
    )
  }

  private async readDirectory(request: Request, reply: Reply, undo: (() => void)[]): Promise<void> {
    const { handle, offset, size } = request.read()
    const isPlus = request.opcode === Opcode.readdirplus
    const record = this.table.recordOf(request.nodeId)
    const directory = await this.table.directoryOf(record)
    const dots = [
      directory,
      offset < 2 ? await this.table.directoryOf(record.parent ?? record) : directory,
    ]
    const { listing, isFresh, spoilsCache } = await this.directories.read(
      directory,
      record.id,
      handle,
      offset,
    )
    if (spoilsCache) reply.invalidates = record.id
    for (let at = offset; ; at++) {
      const row = rowAt(listing, dots, at)
      if (!row || !reply.fits(row.name, isPlus, size)) break
      // A name that is given without its node is looked up when it is needed.
      if (isPlus && row.node && isFresh && at >= 2) {
        this.handOut(record, directory, row.node, reply, undo)
      } else if (isPlus) reply.entry(0, this.seconds, undefined)
      reply.dirent(row.inode, row.node ? modeOf(row.node) : 0, at + 1, row.name)
    }
  }
}
