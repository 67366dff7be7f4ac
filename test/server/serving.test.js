import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import t from 'tap'
import { writeBlb } from '../../dist/src/writers/blb.js'
import { writeZip } from '../../dist/src/writers/zip.js'
import { mountRetro, output, run } from '../helpers/command.js'
import { asFrames, ffmpeg } from '../helpers/readers.js'
import { scratch } from '../helpers/scratch.js'
import { serve } from '../helpers/server.js'

const digits = Buffer.from('0123456789')
const ODD_NAMES = ['a b#c?d%2F&<e>"\'+;.txt', 'Ёлка é 🎄', 'tab\tand\x01', 'back\\slash', '..dots']

t.test('it prints its URL and how to open it, loads no FUSE, and ends on a signal', async t => {
  const server = await serve(t, ['--demo'])
  t.match(server.url, /^http:\/\/127\.0\.0\.1:\d+\/[\da-f]{32}\/$/)
  t.equal((await server.get('neverhood.blb/bitmaps/00000DA7.png')).status, 200)
  t.notMatch(readFileSync(`/proc/${server.child.pid}/maps`, 'utf8'), /fuse|koffi/)
  server.child.kill('SIGINT')
  t.same(await once(server.child, 'close'), [0, null])
  t.match(server.printed, {
    stdout: /Browser[^]*Finder[^]*Explorer[^]*gio mount dav:/,
    stderr: /^$/,
  })
})

t.test('a port that is taken, and wrong usage', async t => {
  const { port } = await serve(t, ['--demo'])
  t.match(mountRetro(['--serve', '--demo', '--listen', `127.0.0.1:${port}`]), {
    status: 6,
    stderr: /cannot listen on 127.0.0.1:\d+: address already in use/,
  })
  for (const words of ['--serve --listen 80', '--listen 127.0.0.1:0', '--serve --list']) {
    t.equal(mountRetro(['--demo', ...words.split(' ')]).status, 2, words)
  }
})

t.test('ranges, HEAD and validators', async t => {
  const { get } = await serve(t, [scratch(t, { digits, empty: Buffer.alloc(0) })])
  const { etag, 'last-modified': date } = (await get('digits')).headers
  const cases = [
    [{ range: 'bytes=2-4' }, 206, '234', 'bytes 2-4/10'],
    [{ range: 'bytes=-2' }, 206, '89', 'bytes 8-9/10'],
    [{ range: 'bytes=7-99' }, 206, '789', 'bytes 7-9/10'],
    [{ range: 'bytes=10-' }, 416, 'the file has 10 bytes\n', 'bytes */10'],
    [{ range: 'bytes=0-1,5-6' }, 200, '0123456789'],
    [{ range: 'bytes=9-', 'if-range': etag }, 206, '9', 'bytes 9-9/10'],
    [{ range: 'bytes=9-', 'if-range': '"old"' }, 200, '0123456789'],
    [{ 'if-none-match': etag }, 304, ''],
    [{ 'if-none-match': '"old"', 'if-modified-since': date }, 200, '0123456789'],
    [{ 'if-modified-since': date }, 304, ''],
    [{ 'if-match': '"old"' }, 412, 'the file has changed\n'],
  ]
  for (const [headers, status, text, range] of cases) {
    const answer = await get('digits', { headers })
    t.same(
      [answer.status, answer.text, answer.headers['content-range']],
      [status, text, range],
      JSON.stringify(headers),
    )
  }
  t.match(await get('digits', { method: 'HEAD' }), {
    text: /^$/,
    headers: { 'content-length': '10', 'accept-ranges': 'bytes' },
  })
  t.match(await get('empty'), { status: 200, text: /^$/ })
})

t.test('the demo', async t => {
  const { get, url, names } = await serve(t, ['--demo'])
  const types = {
    'agi/logic/000.txt': 'text/plain; charset=utf-8',
    'agi/logic/000.lgc': 'text/plain; charset=utf-8',
    'sci/RESOURCE.MAP': 'application/octet-stream',
    'sci/picture/100.png': 'image/png',
    'sci/sound/001.mid': 'audio/midi',
    'laser.lib/WALK.MM.avi': 'video/x-msvideo',
    'agi/': 'text/html; charset=utf-8',
  }
  for (const [path, type] of Object.entries(types)) {
    t.equal((await get(path)).headers['content-type'], type, path)
  }
  t.match(await get('agi'), { status: 302, headers: { location: /\/agi\/$/ } })
  t.same((await get('agi/')).bytes, (await get('agi/index.html')).bytes)
  t.notOk((await names('agi')).includes('index.html'), 'WebDAV clients get the plain tree')
  t.ok((await (await serve(t, ['--demo', '--gallery'])).names('agi')).includes('index.html'))
  t.equal((await get('.metadata_never_index')).status, 200)
  t.equal((await get('._agi')).status, 404)

  const clip = join(scratch(t), 'clip.avi')
  writeFileSync(clip, (await get('laser.lib/WALK.MM.avi')).bytes)
  const [served, local] = [`${url}laser.lib/WALK.MM.avi`, clip].map(input =>
    ffmpeg(['-ss', '1', '-i', input, '-frames:v', '1', ...asFrames('rgb24')]),
  )
  t.ok(served.length > 0 && served.equals(local), 'FFmpeg seeks')
})

t.test('PROPFIND', async t => {
  const files = Object.fromEntries(ODD_NAMES.map(name => [name, digits]))
  const { get, names, propfind } = await serve(t, [scratch(t, { 'my folder': files })])
  t.same(await names('my%20folder'), ODD_NAMES.toSorted())
  for (const name of [...ODD_NAMES, ODD_NAMES[1].normalize('NFD')]) {
    t.same((await get(`my%20folder/${encodeURIComponent(name)}`)).bytes, digits)
  }
  const parse = 'import sys, xml.dom.minidom as dom; dom.parse(sys.stdin)'
  const listing = await propfind('my%20folder')
  t.equal(run('python3', ['-c', parse], { input: listing.bytes }).status, 0, 'well-formed')

  const some =
    '<propfind xmlns="DAV:"><prop><getcontentlength/><x xmlns="a&amp;b"/></prop></propfind>'
  t.match(await propfind('my%20folder/..dots', 0, some), {
    status: 207,
    text: /<D:prop><D:getcontentlength>10<[^<]*<\/D:prop>.*200 OK.*<x xmlns="a&#38;b"\/>.*404/,
  })
  const onlyNames = '<D:propfind xmlns:D="DAV:"><D:propname/></D:propfind>'
  t.match((await propfind('', 0, onlyNames)).text, '<D:displayname/>')
  for (const body of ['<propfind', '<other/>', '<!DOCTYPE a [<!ENTITY b "c">]><a/>']) {
    t.equal((await propfind('', 0, body)).status, 400, body)
  }
})

t.test('a damaged entry is an error with its cause', async t => {
  const entry = { id: 1, type: 0x21, packed: Buffer.from([0, 4, 0]), declaredSize: 9 }
  const zip = writeZip({ large: Buffer.alloc(3_000_000, 'text') })
  zip[zip.length >> 1] ^= 0x40
  const { get } = await serve(t, [scratch(t, { blb: writeBlb([entry]), zip })])
  t.match(await get('blb/type-21/00000001.bin'), { status: 500, text: /00000001.bin: .*cut short/ })
  t.match(await get('zip/large'), { status: 500, text: /large: / })
})

t.test('--watch', async t => {
  const folder = scratch(t, { file: digits })
  const { get, names } = await serve(t, ['--watch', folder])
  const { etag } = (await get('file')).headers
  writeFileSync(join(folder, 'file'), '9876543210')
  writeFileSync(join(folder, 'new'), '')
  for (let tries = 0; tries < 300 && (await names()).length < 2; tries++) await setTimeout(50)
  t.same(await names(), ['file', 'new'])
  t.equal((await get('file', { headers: { 'if-none-match': etag } })).text, '9876543210')
})

t.test('real clients', async t => {
  const source = scratch(t, { 'a & b.zip': writeZip({ 'e #1?.txt': digits, sub: { digits } }) })
  const { url } = await serve(t, [source])
  const home = scratch(t)
  const env = { PATH: process.env.PATH, HOME: home, LC_ALL: 'C.UTF-8' }
  output('rclone', ['copy', '--webdav-url', url, ':webdav:', join(home, 'copy')], { env })
  mountRetro(['--extract', join(home, 'extracted'), source])
  t.equal(run('diff', ['-r', 'copy', 'extracted'], { cwd: home }).status, 0, 'rclone')
  t.match(output('cadaver', [url], { env, input: 'ls\n' }), /Coll: +a & b.zip/, 'cadaver')
  const listing = 'gio mount "$1" && gio list "$1"a%20%26%20b.zip; gio mount -u "$1"'
  const words = ['--', 'sh', '-c', listing, '-', url.replace('http', 'dav')]
  const { stdout } = run('dbus-run-session', words, { env: { ...env, GVFS_DISABLE_FUSE: '1' } })
  t.same(stdout.split('\n').filter(Boolean).sort(), ['e #1?.txt', 'sub'], 'gio')
})
