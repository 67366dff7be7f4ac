/** GET and HEAD. */
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http'
import fresh from 'fresh'
import parseRange from 'range-parser'
import { GalleryFile, pageOf } from '../../src/gallery/files.js'
import { readRange } from '../../src/io/source.js'
import { yieldToLoop } from '../../src/io/tasks.js'
import type { DirectoryNode, FileNode } from '../../src/vfs/nodes.js'
import { contentTypeOf, dateOf, entityTagOf } from './metadata.js'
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
/** These hold no script, and browsers do not play them in a sandbox. */
const HARMLESS_TYPE = /^(audio|video)\/[^+]*$/

/** Fresh memory for each large answer costs more than filling it. */
const spareChunks: Buffer[] = []

interface Part {
  start: number
  length: number
}

type Validators = Record<'etag' | 'last-modified', string>

function checkPreconditions({ headers }: IncomingMessage, validators: Validators): void {
  const tags = headers['if-match']?.split(',').map(tag => tag.trim())
  const hasChanged = tags
    ? !tags.includes('*') && !tags.includes(validators.etag)
    : Date.parse(validators['last-modified']) > Date.parse(headers['if-unmodified-since'] ?? '')
  if (hasChanged) throw new Refusal(412, 'the file has changed')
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

function headersOf(file: FileNode): OutgoingHttpHeaders {
  const type = contentTypeOf(file)
  const policy = file instanceof GalleryFile ? GALLERY_POLICY : SOURCE_POLICY
  return {
    'Content-Type': type,
    'Accept-Ranges': 'bytes',
    ...(!HARMLESS_TYPE.test(type) && { 'Content-Security-Policy': policy }),
  }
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
  const validators = { etag: entityTagOf(file), 'last-modified': dateOf(file).toUTCString() }
  const caching = { ...validators, 'Cache-Control': 'private, no-cache' }
  checkPreconditions(request, validators)
  // `fresh` heeds Cache-Control, which is meant for caches, and which `fetch` adds to each condition.
  if (fresh({ ...request.headers, 'cache-control': undefined }, validators)) {
    response.writeHead(304, caching).end()
    return
  }
  const range = rangeOf(request, size, validators)
  if (range === 'outside') {
    response.setHeader('Content-Range', `bytes */${size}`)
    throw new Refusal(416, `the file has ${size} bytes`)
  }
  const { start, length } = range ?? { start: 0, length: size }
  const begin = (): ServerResponse =>
    response.writeHead(range ? 206 : 200, {
      ...headersOf(file),
      ...caching,
      'Content-Length': length,
      ...(range && { 'Content-Range': `bytes ${start}-${start + length - 1}/${size}` }),
    })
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
  response.writeHead(302, { Location: location, 'Content-Length': 0 }).end()
}
