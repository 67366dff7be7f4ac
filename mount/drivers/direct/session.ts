/** Sees to it that every request that wants an answer gets exactly one. */
import { readFileSync } from 'node:fs'
import { constants } from 'node:os'
import { settle } from '../driver.js'
import { LARGEST_READ } from '../stat.js'
import type { Operation, Operations } from './operations.js'
import { Opcode, Reply, Request } from './protocol.js'

const SMALL_REPLY_BYTES = LARGEST_READ
const MAX_SPARE_REPLIES = 8
const RECHECK_MS = 200
/** SIGHUP, SIGINT, SIGQUIT, SIGKILL and SIGTERM. Any signal that kills shows as SIGKILL. */
const ENDING = [1, 2, 3, 9, 15].reduce((mask, signal) => mask | (1 << (signal - 1)), 0)

/** Most programs do not expect a timer's signal to fail a read, so only a wish to end counts. */
function isBeingEnded(processId: number): boolean {
  try {
    const masks = readFileSync(`/proc/${processId}/status`, 'utf8').match(/^S(ig|hd)Pnd:.*/gm)!
    return masks.some(line => parseInt(line.slice(-4), 16) & ENDING)
  } catch {
    return true
  }
}

export class Session {
  readonly request = new Request()
  /** The requests that are being worked on, with the process that waits for each. */
  private readonly pending = new Map<bigint, number>()
  private readonly spareReplies: Reply[] = []

  constructor(
    private readonly operations: Operations,
    /** Tells whether the kernel took it. It does not for a request that was given up. */
    private readonly send: (bytes: Buffer, length: number) => boolean,
  ) {}

  get isWorking(): boolean {
    return this.pending.size > 0
  }

  /** Takes up what has been read into `request`. */
  handle(): void {
    const { request, operations } = this
    const { opcode, unique } = request
    if (opcode === Opcode.forget || opcode === Opcode.batchForget) {
      for (const { nodeId, lookups } of request.forgotten()) {
        operations.table.forget(nodeId, lookups)
      }
    } else if (opcode === Opcode.interrupt) this.interrupt(request.interrupted())
    else if (opcode !== Opcode.notifyReply) {
      const operation = operations.byOpcode[opcode]
      if (!operations.admits(request)) this.fail(unique, -constants.errno.EACCES)
      else if (operation) this.run(operation, unique)
      else this.fail(unique, -constants.errno.ENOSYS)
    }
  }

  private run(operation: Operation, unique: bigint): void {
    const { request } = this
    const hasSize =
      request.opcode === Opcode.read ||
      request.opcode === Opcode.readdir ||
      request.opcode === Opcode.readdirplus
    const reply = this.newReply(hasSize ? request.read().size : 0)
    const undo: (() => void)[] = []
    const finish = (errno: number | void): void => {
      const isTaken = this.pending.delete(unique) && this.answer(unique, reply, errno ?? 0)
      // The kernel will never forget a node, or close a file, that it has not heard of.
      if (!isTaken || errno) for (const step of undo) step()
      if (this.spareReplies.length < MAX_SPARE_REPLIES) this.spareReplies.push(reply)
    }
    this.pending.set(unique, request.processId)
    settle(() => operation(request, reply, undo), finish, finish)
  }

  /** The kernel asks once, and a reader that waits for us cannot even be killed. */
  private interrupt(unique: bigint): void {
    const processId = this.pending.get(unique)
    if (processId === undefined) return
    if (isBeingEnded(processId)) {
      this.pending.delete(unique)
      this.fail(unique, -constants.errno.EINTR)
    } else setTimeout(() => this.interrupt(unique), RECHECK_MS)
  }

  private fail(unique: bigint, errno: number): void {
    this.answer(unique, new Reply(0), errno)
  }

  private answer(unique: bigint, reply: Reply, errno: number): boolean {
    if (reply.invalidates) {
      const notice = Reply.invalidation(reply.invalidates)
      this.send(notice.bytes, notice.length)
    }
    reply.seal(unique, errno)
    return this.send(reply.bytes, reply.length)
  }

  private newReply(size: number): Reply {
    const spare = this.spareReplies.pop()
    const reply =
      spare && spare.capacity >= size ? spare : new Reply(Math.max(size, SMALL_REPLY_BYTES))
    return reply.reset(this.operations.minor)
  }
}
