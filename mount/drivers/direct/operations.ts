/** The tree, as answers to the kernel's requests. Each takes what it needs of the request before it waits. */
import { constants } from 'node:os'
import { type DirectoryNode, sizeOf, type TreeNode } from '../../../src/tree/nodes.js'
import { andThen, type Answer, FileReader } from '../answers.js'
import { FOR_EVER_SECONDS, type MountRequest, SHORT_SECONDS } from '../driver.js'
import { blocksOf, modeOf } from '../figures.js'
import { childOf, NodeTable } from './node-table.js'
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
const MAX_IN_BACKGROUND = 256
const WANTED_FLAGS = Object.values(InitFlag).reduce((all, flag) => all | flag)

/** Gives a negative errno, or nothing for success. `handedOut` gets the ids that the reply counts a lookup of. */
export type Operation = (
  request: Request,
  reply: Reply,
  handedOut: number[],
) => Answer<number | void>

function numberIn(options: readonly string[], name: string, radix = 10): number | undefined {
  const value = options.findLast(option => option.startsWith(`${name}=`))
  return value === undefined ? undefined : parseInt(value.slice(name.length + 1), radix)
}

export class Operations {
  readonly table: NodeTable
  minor: number = VERSION.minor
  private agreedFlags = 0
  private readonly reader = new FileReader()
  /** Under `--watch`, what each open directory held when it was first read, so that offsets stay true. */
  private readonly snapshots = new Map<number, readonly TreeNode[] | undefined>()
  private lastHandle = 0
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
    [Opcode.open]: (_, reply) =>
      this.maySkip(InitFlag.noOpenSupport) ? -constants.errno.ENOSYS : reply.open(0, KEEP_CACHE),
    [Opcode.opendir]: (_, reply) => this.openDirectory(reply),
    [Opcode.read]: (request, reply) => this.read(request, reply),
    [Opcode.readdir]: (...parts) => this.readDirectory(...parts),
    [Opcode.readdirplus]: (...parts) => this.readDirectory(...parts),
    [Opcode.release]: () => {},
    [Opcode.releasedir]: request => void this.snapshots.delete(request.read().handle),
    [Opcode.statfs]: async (_, reply) => reply.statfs(await blocksOf(this.mount)),
    [Opcode.destroy]: () => {},
  }

  constructor(private readonly mount: MountRequest) {
    const { tree, options, following } = mount
    this.table = new NodeTable(tree)
    this.seconds = following ? SHORT_SECONDS : FOR_EVER_SECONDS
    this.overrides = {
      uid: numberIn(options, 'uid'),
      gid: numberIn(options, 'gid'),
      umask: numberIn(options, 'umask', 8),
    }
    this.admitsOnlyRoot = options.includes('allow_root')
  }

  /** Whoever has a file open was admitted then. */
  admits({ opcode, uid }: Request): boolean {
    if (!this.admitsOnlyRoot || uid === 0 || uid === process.getuid?.()) return true
    return [
      Opcode.init,
      Opcode.read,
      Opcode.release,
      Opcode.readdir,
      Opcode.readdirplus,
      Opcode.releasedir,
    ].some(each => each === opcode)
  }

  /** After ENOSYS, a kernel that offers it opens and closes by itself. */
  private maySkip(flag: number): boolean {
    return (this.agreedFlags & flag) !== 0 && !this.admitsOnlyRoot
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
      maxBackground: MAX_IN_BACKGROUND,
      maxPages: MAX_PAGES,
    })
  }

  private attrOf(node: TreeNode): Attr {
    const { inode, attributes } = node.identity
    const { uid, gid, umask } = this.overrides
    const mode = umask === undefined ? modeOf(node) : (modeOf(node) | 0o777) & ~umask
    return {
      inode,
      size: sizeOf(node),
      mtimeMs: attributes.mtimeMs,
      mode,
      uid: uid ?? attributes.uid,
      gid: gid ?? attributes.gid,
    }
  }

  private lookup(request: Request, reply: Reply, handedOut: number[]): Answer<number | void> {
    const { nodeId } = request
    const name = request.name().toString()
    const parent = this.table.known(nodeId)
    return andThen(this.table.nodeOf(nodeId), directory =>
      andThen(childOf(directory, name), node => {
        if (!node) {
          return this.minor < 4 ? -constants.errno.ENOENT : reply.entry(0, this.seconds, undefined)
        }
        const id = this.table.idOf(parent, directory as DirectoryNode, node)
        handedOut.push(id)
        reply.entry(id, this.seconds, this.attrOf(node))
      }),
    )
  }

  private read(request: Request, reply: Reply): Answer<number | void> {
    const { offset, size } = request.read()
    return andThen(this.table.nodeOf(request.nodeId), node => {
      if (node.type !== 'file') return -constants.errno.EISDIR
      return andThen(
        this.reader.read(node, reply.data(size), offset),
        count => void (reply.length += count),
      )
    })
  }

  /** A directory that the kernel opens by itself, it also keeps for ever. */
  private openDirectory(reply: Reply): number | void {
    if (!this.mount.following && this.maySkip(InitFlag.noOpendirSupport)) {
      return -constants.errno.ENOSYS
    }
    this.snapshots.set(++this.lastHandle, undefined)
    reply.open(this.lastHandle, 0)
  }

  private async readDirectory(
    request: Request,
    reply: Reply,
    handedOut: number[],
  ): Promise<number | void> {
    const { handle, offset, size } = request.read()
    const isPlus = request.opcode === Opcode.readdirplus
    const known = this.table.known(request.nodeId)
    const directory = await this.table.nodeOf(known.id)
    if (directory.type !== 'directory') return -constants.errno.ENOTDIR
    const current = await directory.list()
    const nodes = (offset > 0 && this.snapshots.get(handle)) || current
    if (this.snapshots.has(handle)) this.snapshots.set(handle, nodes)
    const dots = offset < 2 ? [directory, await this.table.nodeOf((known.parent ?? known).id)] : []
    for (let at = offset; at < 2 + nodes.length; at++) {
      const node = dots[at] ?? nodes[at - 2]!
      const name = at < 2 ? '..'.slice(1 - at) : node.identity.name
      const attr = this.attrOf(node)
      if (!reply.fits(name, isPlus, size)) break
      if (isPlus) {
        // The dots, and the names of a listing that is no longer the present one, are given without their nodes.
        const id = at < 2 || nodes !== current ? 0 : this.table.idOf(known, directory, node)
        handedOut.push(id)
        reply.entry(id, this.seconds, attr)
      }
      reply.dirent(attr, at + 1, name)
    }
  }
}
