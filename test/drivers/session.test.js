/** The requests that a test cannot make a real kernel send at will. Offsets are those of linux/fuse.h. */
import { setImmediate } from 'node:timers/promises'
import t from 'tap'
import { Operations } from '../../dist/mount/drivers/direct/operations.js'
import { Session } from '../../dist/mount/drivers/direct/session.js'
import { fromBytes } from '../../dist/src/io/source.js'
import { openTree } from '../helpers/tree.js'

const LOOKUP = 1
const FORGET = 2
const GETATTR = 3
const READ = 15
const INIT = 26
const INTERRUPT = 36
const BATCH_FORGET = 42
const READDIRPLUS = 44
const EINTR = -4
const ENOSYS = -38
const EPROTO = -71
const NO_PROCESS = 2 ** 31 - 1

const u32 = (...values) => Buffer.from(Uint32Array.from(values).buffer)
const u64 = (...values) => Buffer.from(BigUint64Array.from(values, BigInt).buffer)

async function connect() {
  const { tree } = await openTree({
    folder: { inner: Buffer.from('a') },
    file: Buffer.from('content'),
  })
  const operations = new Operations({ tree, options: [] })
  const kernel = { replies: [], takes: true, table: operations.table, tree, last: 0 }
  const session = new Session(operations, (bytes, length) => {
    const unique = Number(bytes.readBigUint64LE(8))
    const errno = bytes.readInt32LE(4)
    kernel.replies.push({ unique, errno, body: Buffer.from(bytes.subarray(16, length)) })
    return kernel.takes
  })
  kernel.send = (opcode, node, body = Buffer.alloc(0), processId = NO_PROCESS) => {
    Buffer.concat([
      u32(40 + body.length, opcode),
      u64(++kernel.last, node),
      u32(0, 0, processId, 0),
      body,
    ]).copy(session.request.bytes)
    session.handle()
    return kernel.last
  }
  kernel.answersTo = unique => kernel.replies.filter(reply => reply.unique === unique)
  kernel.ask = async (...parts) => {
    const unique = kernel.send(...parts)
    while (kernel.answersTo(unique).length === 0) await setImmediate()
    return kernel.answersTo(unique)[0]
  }
  kernel.lookup = async name =>
    (await kernel.ask(LOOKUP, 1, Buffer.from(`${name}\0`))).body.readBigUint64LE()
  return kernel
}

t.test('each protocol version gets the structs of its time', async t => {
  const cases = [
    [4, 8, 96, 120],
    [8, 24, 96, 120],
    [22, 24, 104, 128],
    [23, 64, 104, 128],
    [45, 64, 104, 128],
  ]
  for (const [minor, ...sizes] of cases) {
    const { ask } = await connect()
    const replies = [
      await ask(INIT, 0, u32(7, minor, 4096, 0)),
      await ask(GETATTR, 1),
      await ask(LOOKUP, 1, Buffer.from('file\0')),
    ]
    t.same(
      replies.map(({ body }) => body.length),
      sizes,
      `7.${minor}`,
    )
    t.same(replies[0].body.subarray(0, 8), u32(7, Math.min(minor, 31)))
  }
  const { ask } = await connect()
  t.equal((await ask(INIT, 0, u32(6, 1))).errno, EPROTO)
  t.equal((await ask(INIT, 0, u32(8, 0))).body.readUint32LE(), 7, 'a later one is told ours')
})

t.test('unknown operations are refused once', async t => {
  const { send, replies } = await connect()
  const sent = [22, 50, 4096].map(opcode => send(opcode, 1))
  t.match(
    replies,
    sent.map(unique => ({ unique, errno: ENOSYS })),
  )
  t.equal(replies.length, 3)
})

t.test('FORGET frees a node with its last lookup, and gets no answer', async t => {
  const { send, lookup, table, replies } = await connect()
  const [id] = [await lookup('folder'), await lookup('folder'), await lookup('folder')]
  send(FORGET, id, u64(1))
  t.equal(table.size, 2)
  send(BATCH_FORGET, 0, Buffer.concat([u32(3, 0), u64(id, 2, 999, 1, 1, 1)]))
  t.same([table.size, replies.length], [1, 3])
})

t.test('an answer that the kernel has given up leaves no node behind', async t => {
  const kernel = await connect()
  kernel.takes = false
  await kernel.lookup('folder')
  await kernel.ask(READDIRPLUS, 1, Buffer.concat([u64(0, 0), u32(4096)]))
  t.equal(kernel.table.size, 1)
})

t.test('INTERRUPT', async t => {
  const { send, lookup, answersTo, tree, replies } = await connect()
  const id = await lookup('file')
  const gate = []
  const file = await tree.currentRoot().lookup('file')
  file.readInto = (...parts) =>
    new Promise(open => gate.push(open)).then(() =>
      fromBytes(Buffer.from('content')).readInto(...parts),
    )
  const reading = Buffer.concat([u64(0, 0), u32(4096)])
  const killed = send(READ, id, reading)
  const signalled = send(READ, id, reading, process.pid)
  for (const unique of [killed, killed, signalled, 12345]) send(INTERRUPT, 0, u64(unique))
  t.match(
    replies.slice(1),
    [{ unique: killed, errno: EINTR }],
    'frees a reader that is being ended',
  )
  for (const open of gate) open()
  await setImmediate()
  t.equal(String(answersTo(signalled)[0].body), 'content', 'but not one that lives on')
  t.equal(replies.length, 3, 'and nothing is answered twice')
})
