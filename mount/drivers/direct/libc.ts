/** The few calls that Node does not offer, through koffi. */
import { createRequire } from 'node:module'
import type * as Koffi from 'koffi'
import { mountError } from '../../cli/exit.js'
import { PROGRAM } from '../../cli/option-table.js'
import { WITHOUT_FUSE } from '../../system/fuse-support.js'

const AF_UNIX = 1
const SOCK_STREAM = 1
const CLOSE_ON_EXEC = 0o2000000
const MSG_CMSG_CLOEXEC = 0x40000000

type Transfer = (descriptor: number, bytes: Buffer, length: number) => number

export interface Libc {
  /** These give -1 where Node's would throw, which is far slower. */
  read: Transfer
  write: Transfer
  errno(): number
  socketPair(): [number, number]
  /** Waits for a descriptor to be handed over. There is none if the other end closes. */
  receiveDescriptor(socket: number): number | undefined
  /** It also makes the descriptor non-blocking. The result must be kept, or the calls stop. */
  whenReadable(descriptor: number, callback: () => void): Koffi.node.PollHandle
}

function loadKoffi(): typeof Koffi {
  try {
    return createRequire(import.meta.url)('koffi') as typeof Koffi
  } catch (error) {
    const [cause] = (error as Error).message.split('\n')
    throw mountError(
      `koffi cannot be loaded (${cause}); install ${PROGRAM} again, with its optional dependencies. ${WITHOUT_FUSE}`,
    )
  }
}

export function loadLibc(): Libc {
  const koffi = loadKoffi()
  const libc = koffi.load(null)
  const socketpair = libc.func('int socketpair(int, int, int, void *)')
  const vector = koffi.struct({ base: 'void *', length: 'size_t' })
  const message = koffi.struct({
    name: 'void *',
    nameLength: 'uint32_t',
    vectors: koffi.pointer(vector),
    vectorCount: 'size_t',
    control: 'void *',
    controlLength: 'size_t',
    flags: 'int',
  })
  const recvmsg = libc.func('recvmsg', 'intptr_t', ['int', koffi.pointer(message), 'int'])
  return {
    read: libc.func('int read(int, void *, size_t)'),
    write: libc.func('int write(int, void *, size_t)'),
    errno: () => koffi.errno(),
    socketPair() {
      const pair = new Int32Array(2)
      if (socketpair(AF_UNIX, SOCK_STREAM | CLOSE_ON_EXEC, 0, pair) !== 0) {
        throw mountError('cannot make a socket for fusermount')
      }
      return [pair[0]!, pair[1]!]
    },
    receiveDescriptor(socket) {
      // The descriptor follows a header of a size_t and two ints.
      const control = new Int32Array(16)
      const at = koffi.sizeof('size_t') / 4 + 2
      const vectors = { base: Buffer.alloc(1), length: 1 }
      const header = {
        name: null,
        nameLength: 0,
        vectors,
        vectorCount: 1,
        control,
        controlLength: control.byteLength,
        flags: 0,
      }
      let count: number
      do count = Number(recvmsg(socket, header, MSG_CMSG_CLOEXEC))
      while (count < 0 && koffi.errno() === koffi.os.errno.EINTR)
      return count > 0 ? control[at] : undefined
    },
    whenReadable: (descriptor, callback) =>
      koffi.node.poll(descriptor, { readable: true }, callback),
  }
}
