/** Each guard, on a server that the test has started on loopback. */
import { once } from 'node:events'
import { chmodSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs'
import { connect } from 'node:net'
import { join } from 'node:path'
import { text as textOf } from 'node:stream/consumers'
import { setTimeout } from 'node:timers/promises'
import t from 'tap'
import { isLoopback, namesThisServer } from '../../dist/mount/server/address.js'
import {
  createTreeServer,
  MAX_BODY_BYTES,
  MAX_CONNECTIONS,
} from '../../dist/mount/server/server.js'
import { openTree } from '../../dist/src/gallery/open.js'
import { damaged, Failure } from '../../dist/src/io/errors.js'
import { times } from '../../dist/src/io/numbers.js'
import { CLI, eventually, mountRetro, needsNamespace, run } from '../helpers/command.js'
import { scratch } from '../helpers/scratch.js'
import { ask, serve } from '../helpers/server.js'

const text = Buffer.from('private')
const SECRET = 'secret-of-this-test'

/** A server in this process, for one file whose reads the test sees. */
async function serveFile(t, size, readInto, idleMs) {
  const attributes = { mode: 0o755, uid: 0, gid: 0, mtimeMs: 0 }
  const file = { type: 'file', name: 'file', bytes: { size, readInto } }
  const folder = { type: 'folder', name: 'test', attributes, list: async () => [file] }
  const tree = await openTree(folder, { gallery: true })
  const server = createTreeServer({ tree, secret: SECRET, listsGallery: false, idleMs })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  t.teardown(() => server.close().closeAllConnections())
  const { port } = server.address()
  const open = () => connect(port, '127.0.0.1').on('error', () => {})
  const count = () => new Promise(resolve => server.getConnections((_, n) => resolve(n)))
  return { server, open, count, get: () => ask(port, `/${SECRET}/file`) }
}
const GET_FILE = `GET /${SECRET}/file HTTP/1.1\r\nHost: localhost\r\n\r\n`

t.test('nothing is served without the secret, which is never logged or sent on', async t => {
  const log = join(scratch(t), 'log')
  const env = { ...process.env, DEBUG: 'mount-retro:*' }
  const server = await serve(t, ['--log-file', log, scratch(t, { text })], { env })
  const { port, secret } = server
  const paths = ['/', '/text', `/${secret.slice(1)}/`, `/${secret}0/text`, `//${secret}/text`]
  for (const path of [...paths, `/x/../${secret}/text`]) {
    for (const method of ['GET', 'PROPFIND', 'PUT']) {
      const answer = await ask(port, path, { method, headers: { depth: 1 } })
      t.same([answer.status, answer.text], [404, 'not found\n'], `${method} ${path}`)
    }
  }
  t.match(await ask(port, '/', { method: 'OPTIONS' }), { headers: { dav: '1' }, text: /^$/ })
  for (const path of ['', 'text', 'absent']) {
    t.equal((await server.get(path)).headers['referrer-policy'], 'no-referrer')
  }
  t.notMatch(server.printed.stderr + readFileSync(log, 'utf8'), secret)
  t.not((await serve(t, ['--demo'])).secret, secret)
})

t.test('--secret-file', async t => {
  const file = join(scratch(t), 'secret')
  const started = () => serve(t, ['--demo', '--secret-file', file])
  const { secret } = await started()
  t.same([(await started()).secret, statSync(file).mode & 0o777], [secret, 0o600])
  writeFileSync(file, `\uFEFF${SECRET}\r\n`, 'utf16le')
  chmodSync(file, 0o644)
  const { printed, secret: typed } = await started()
  t.equal(typed, SECRET, 'as PowerShell saves it')
  t.ok(await eventually(() => /other users may read/.test(printed.stderr)))
  writeFileSync(file, 'short')
  t.match(mountRetro(['--serve', '--demo', '--secret-file', file]), {
    status: 2,
    stderr: /holds no secret/,
  })
  t.equal(readFileSync(file, 'utf8'), 'short')
})

t.test('a foreign Host is refused', async t => {
  const { get, port } = await serve(t, [scratch(t, { text })])
  const hosts = {
    [`localhost:${port}`]: 200,
    '[::1]:1': 200,
    'games.invalid': 403,
    [`localhost.games.invalid:${port}`]: 403,
    'localhost@games.invalid': 403,
  }
  for (const [host, status] of Object.entries(hosts)) {
    t.equal((await get('text', { headers: { host } })).status, status, host)
  }
  const atAddress = host => ({ headers: { host }, socket: { localAddress: '::ffff:192.0.2.1' } })
  t.same(
    ['192.0.2.1:80', '192.0.2.2', undefined].map(atAddress).map(each => namesThisServer(each)),
    [true, false, false],
  )
  t.same(['127.0.0.2', '::1', '::', '0.0.0.0'].map(isLoopback), [true, true, false, false])
})

t.test('an address beyond loopback gets a warning', needsNamespace, async t => {
  // In a network of its own, nobody can reach it.
  const words = ['--serve', '--demo', '--listen', '0.0.0.0:0']
  const waiting = '"$@" > >(read -r; kill -INT $$) & trap "kill $!" INT; wait; wait'
  const { stderr } = run('unshare', [
    '-n',
    'bash',
    '-c',
    waiting,
    '-',
    process.execPath,
    CLI,
    ...words,
  ])
  t.match(stderr, /warning: 0.0.0.0 is open to other machines, and there is no TLS/)
})

t.test("the source's pages and drawings are sandboxed", async t => {
  const names = ['index.html', 'a.SVG', 'a.xhtml', 'a.xml', 'none']
  const { get } = await serve(t, [scratch(t, Object.fromEntries(names.map(name => [name, text])))])
  for (const name of names) {
    const { headers } = await get(name)
    t.match(headers, {
      'content-security-policy': /^sandbox;/,
      'x-content-type-options': 'nosniff',
    })
  }
  t.match(await get(''), { text: /^<!doctype/, headers: { 'content-security-policy': /^default/ } })
})

t.test('no path or link leads out of the tree', async t => {
  const folder = scratch(t, { outside: text, tree: { sub: { inside: Buffer.from('shown') } } })
  const links = {
    up: '../outside',
    whole: join(folder, 'outside'),
    above: '..',
    round: 'round',
    good: 'sub/inside',
  }
  for (const [name, target] of Object.entries(links)) {
    symlinkSync(target, join(folder, 'tree', name))
  }
  const { get, names } = await serve(t, [join(folder, 'tree')])
  const paths = ['../outside', '%2e%2e/outside', '..%2foutside', 'sub/..%5c..%5coutside', '%00']
  for (const path of [...paths, 'up', 'whole', 'above/outside', 'round', `/${folder}/outside`]) {
    t.equal((await get(path)).status, 404, path)
  }
  t.equal((await get('%ff')).status, 400)
  t.same([await names(), (await get('good')).text], [['good', 'sub/'], 'shown'])
})

t.test('methods that write, endless depth and large bodies are refused', async t => {
  const folder = scratch(t, { text })
  const { get, propfind } = await serve(t, [folder])
  for (const method of 'PUT DELETE MKCOL MOVE COPY PROPPATCH LOCK UNLOCK POST PATCH'.split(' ')) {
    t.match(await get('text', { method }), { status: 405, headers: { allow: /PROPFIND/ } }, method)
  }
  t.match(await propfind('', 'infinity'), { status: 403, text: /propfind-finite-depth/ })
  t.equal((await get('', { method: 'PROPFIND' })).status, 403, 'no depth means infinity')
  const body = ' '.repeat(MAX_BODY_BYTES + 1)
  t.equal((await propfind('', 0, body.slice(1))).status, 207)
  for (const more of [{ 'content-length': body.length }, { 'transfer-encoding': 'chunked' }]) {
    t.equal(
      (await get('', { method: 'PROPFIND', headers: { depth: 0, ...more }, body })).status,
      413,
    )
  }
})

t.test('connections are limited', async t => {
  const { server, open, count } = await serveFile(t, 1, () => {})
  const dropped = once(server, 'drop')
  const sockets = times(MAX_CONNECTIONS + 1, open)
  await dropped
  t.equal(await count(), MAX_CONNECTIONS)
  for (const socket of sockets) socket.destroy()
})

t.test('an idle client is cut off, but not one that waits for us', async t => {
  const { server, open } = await serveFile(t, 2 ** 32, () => {}, 100)
  for (const sent of ['', 'GET /', GET_FILE]) {
    const accepted = once(server, 'connection')
    const client = open().pause()
    client.write(sent)
    await t.resolves(once((await accepted)[0], 'close'), JSON.stringify(sent))
    client.destroy()
  }
  const slow = await serveFile(t, 1, target => setTimeout(400).then(() => target.fill('x')), 100)
  t.equal((await slow.get()).text, 'x')
})

t.test('a reader that leaves stops the work', async t => {
  let bytesRead = 0
  const { server, open } = await serveFile(t, 2 ** 32, target => {
    bytesRead += target.length
  })
  const accepted = once(server, 'connection')
  const client = open()
  client.write(GET_FILE.repeat(200))
  const [[socket]] = await Promise.all([accepted, once(client, 'readable')])
  client.destroy()
  await new Promise(resolve => socket.on('close', resolve))
  await setTimeout(200)
  t.ok(bytesRead < 2 ** 25, `${bytesRead} bytes were read`)
})

t.test('a failure is never a short answer that looks whole', async t => {
  const size = 2 ** 22
  const failingAt = (bad, error) => (target, offset) => {
    if (offset <= bad && bad < offset + target.length) throw error
  }
  const cut = await serveFile(t, size, failingAt(size - 1, damaged('it is cut short')))
  t.match(await cut.get(), { status: 500, text: /file: it is cut short/ })
  const gone = await serveFile(t, size, failingAt(0, new Failure('the drive has gone')))
  t.match(await gone.get(), { status: 503, text: /the drive has gone/ })
  const middle = await serveFile(t, size, failingAt(size / 2, damaged('bad')))
  await t.rejects(middle.get(), { code: 'ECONNRESET' })
  const client = middle.open()
  client.write(GET_FILE)
  t.match((await textOf(client)).slice(0, 999), `Content-Length: ${size}`)
})
