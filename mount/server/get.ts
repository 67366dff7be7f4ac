/** GET and HEAD. */
import type { IncomingMessage, ServerResponse } from 'node:http'
import fresh from 'fresh'
import parseRange from 'range-parser'
import { GalleryFile, pageOf } from '../../src/gallery/files.js'
import { readRange } from '../../src/io/source.js'
import { yieldToLoop } from '../../src/io/tasks.js'
import type { DirectoryNode, FileNode } from '../../src/vfs/nodes.js'
import { writeHead } from './head.js'
import { contentTypeOf, entityTagOf, lastModifiedOf } from './metadata.js'
import { find, nameInUrl, type Target } from './paths.js'
import { Refusal } from './refusal.js'
import { send } from './send.js'

const CHUNK_BYTES = 512 * 1024
const MAX_SPARE_CHUNKS = 64
/** Most files are smaller, and are sent in one go. */
const SMALL_BYTES = 32 * 1024
const GALLERY_POLICY =
  "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'self'"
/** A page or drawing from the source runs no script, and has an origin that shares nothing with ours. */
const SOURCE_POLICY =
  "sandbox; default-src 'none'; img-src 'self' data:; style-src 'self' 'unsafe-inline'"
/** These hold no script, and browsers play no sound or video in a sandbox. SVG has a + in its type. */
const HARMLESS_TYPE = /^(audio|video|image)\/[^+]*$/

/** Fresh memory for each large answer costs more than filling it. */
const spareChunks: Buffer[] = []

interface Part {
  start: number
  length: number
}

type Validators = Record<'etag' | 'last-modified', string>

function checkPreconditions({ headers }: IncomingMessage, validators: Validators): void {
  const tags = headers['if-match']?.split(',').map(tag => tag.trim())
  const since = headers['if-unmodified-since']
  const hasChanged = tags
    ? !tags.includes('*') && !tags.includes(validators.etag)
    : since !== undefined && Date.parse(validators['last-modified']) > Date.parse(since)
  if (hasChanged) throw new Refusal(412, 'the file has changed')
}

/** `fresh` is not given Cache-Control, which is meant for caches, and which `fetch` adds to each condition. */
function isUnchanged({ headers }: IncomingMessage, validators: Validators): boolean {
  const conditions = {
    'if-none-match': headers['if-none-match'],
    'if-modified-since': headers['if-modified-since'],
  }
  return fresh(conditions, validators)
}

/** Several ranges, or a range of a file that has changed since, get the whole file. */
function rangeOf(
  { headers }: IncomingMessage,
  size: number,
  validators: Validators,
): Part | 'outside' | undefined {
  const condition = headers['if-range'] as string | undefined
  if (size === 0 || !headers.range?.startsWith('bytes=')) return undefined
  if (condition && !Object.values(validators).includes(condition)) return undefined
  const ranges = parseRange(size, headers.range, { combine: true })
  if (ranges === -1) return 'outside'
  if (ranges === -2 || ranges.length > 1) return undefined
  return { start: ranges[0]!.start, length: ranges[0]!.end - ranges[0]!.start + 1 }
}

function contentHeaders(file: FileNode, length: number): (string | number)[] {
  const type = contentTypeOf(file)
  const headers = ['Content-Type', type, 'Content-Length', length, 'Accept-Ranges', 'bytes']
  const policy = file instanceof GalleryFile ? GALLERY_POLICY : SOURCE_POLICY
  if (!HARMLESS_TYPE.test(type)) headers.push('Content-Security-Policy', policy)
  return headers
}

/** `begin` sends the status, once the bytes that most often show damage have been read. */
async function sendBytes(
  response: ServerResponse,
  file: FileNode,
  { start, length }: Part,
  begin: () => void,
): Promise<void> {
  const end = start + length
  const buffer = spareChunks.pop() ?? Buffer.allocUnsafe(CHUNK_BYTES)
  // The end of a video would take all its frames to reach.
  if (length > CHUNK_BYTES && file.media?.kind !== 'video') {
    await file.readInto(buffer.subarray(0, 1), end - 1)
  }
  for (let at = start; at < end; at += CHUNK_BYTES) {
    const chunk = buffer.subarray(0, Math.min(CHUNK_BYTES, end - at))
    await file.readInto(chunk, at)
    if (at === start) begin()
    if (!(await send(response, chunk))) return
    if (at + CHUNK_BYTES < end) await yieldToLoop()
  }
  response.end()
  if (spareChunks.length < MAX_SPARE_CHUNKS) spareChunks.push(buffer)
}

async function sendFile(
  request: IncomingMessage,
  response: ServerResponse,
  file: FileNode,
): Promise<void> {
  const { size } = file
  const etag = entityTagOf(file)
  const date = lastModifiedOf(file)
  const validators = { etag, 'last-modified': date }
  const headers = ['ETag', etag, 'Last-Modified', date, 'Cache-Control', 'private, no-cache']
  checkPreconditions(request, validators)
  if (isUnchanged(request, validators)) {
    writeHead(response, 304, headers).end()
    return
  }
  const range = rangeOf(request, size, validators)
  if (range === 'outside') {
    response.setHeader('Content-Range', `bytes */${size}`)
    throw new Refusal(416, `the file has ${size} bytes`)
  }
  const { start, length } = range ?? { start: 0, length: size }
  if (range) headers.push('Content-Range', `bytes ${start}-${start + length - 1}/${size}`)
  const begin = (): ServerResponse =>
    writeHead(response, range ? 206 : 200, [...headers, ...contentHeaders(file, length)])
  if (request.method === 'HEAD' || length === 0) begin().end()
  else if (length <= SMALL_BYTES) {
    const bytes = await readRange(file, start, length)
    begin().end(bytes)
  } else await sendBytes(response, file, { start, length }, begin)
}

/** A folder gives its page of the gallery. The page's links need the slash at the end of its URL. */
export async function get(
  request: IncomingMessage,
  response: ServerResponse,
  root: DirectoryNode,
  target: Target,
): Promise<void> {
  const node = await find(root, target)
  if (node.type === 'file') return sendFile(request, response, node)
  if (target.hasSlash) return sendFile(request, response, await pageOf(node))
  const location = [target.base, ...target.names.map(nameInUrl), ''].join('/')
  writeHead(response, 302, ['Location', location, 'Content-Length', 0]).end()
}
