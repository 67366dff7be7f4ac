/** Takes a request through the guards, and hands it to its method. */
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http'
import type { Tree } from '../../src/vfs/tree.js'
import { namesThisServer } from './address.js'
import { get } from './get.js'
import { writeHead } from './head.js'
import { namesInUrl } from './paths.js'
import { propfind } from './propfind.js'
import { Refusal, sendError } from './refusal.js'
import { isSecret } from './secret.js'

export const MAX_CONNECTIONS = 256
export const MAX_BODY_BYTES = 64 * 1024
export const IDLE_MS = 60_000
const METHODS = ['OPTIONS', 'GET', 'HEAD', 'PROPFIND']
const ALLOWED = METHODS.join(', ')
const NO_BODY = Buffer.alloc(0)

export interface ServerOptions {
  /** It has the gallery. */
  tree: Tree
  secret: string
  /** The name that the user gave to listen on. */
  hostName?: string
  /** WebDAV clients see the gallery's files too. */
  listsGallery: boolean
  idleMs?: number
}

/** The body is counted as it comes, since it may not state its length. */
function bodyOf(request: IncomingMessage): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = []
    let size = 0
    request.on('data', (chunk: Buffer) => {
      size += chunk.length
      if (size <= MAX_BODY_BYTES) chunks.push(chunk)
      else reject(tooLarge())
    })
    request.on('end', () => resolve(Buffer.concat(chunks)))
    request.on('error', reject)
  })
}

function tooLarge(): Refusal {
  return new Refusal(413, `a request may hold ${MAX_BODY_BYTES} bytes at most`)
}

/** With class 1 alone there are no locks, so Finder mounts the server read-only. */
function sendOptions(response: ServerResponse): void {
  writeHead(response, 200, ['DAV', '1', 'Allow', ALLOWED, 'Content-Length', 0]).end()
}

async function answer(
  request: IncomingMessage,
  response: ServerResponse,
  { tree, secret, hostName, listsGallery }: ServerOptions,
): Promise<void> {
  const { method, url = '', headers } = request
  if (!namesThisServer(request, hostName)) throw new Refusal(403, 'this server has another name')
  // Windows asks the root what kind of server this is, before it goes to the path.
  if (method === 'OPTIONS' && (url === '/' || url === '*')) return sendOptions(response)
  const [path = ''] = url.split('?', 1)
  const [before, given = '', ...parts] = path.split('/')
  if (before !== '' || !isSecret(given, secret)) throw new Refusal(404, 'not found')
  if (!METHODS.includes(method!)) {
    response.setHeader('Allow', ALLOWED)
    throw new Refusal(405, 'this server is read-only')
  }
  if (Number(headers['content-length']) > MAX_BODY_BYTES) throw tooLarge()
  const body = mayHaveBody(request) ? await bodyOf(request) : NO_BODY

  const target = { names: namesInUrl(parts), hasSlash: path.endsWith('/'), base: `/${secret}` }
  if (method === 'OPTIONS') return sendOptions(response)
  if (method !== 'PROPFIND') return get(request, response, await tree.currentRoot(), target)
  const root = await (listsGallery ? tree.currentRoot() : tree.currentPlainRoot())
  return propfind({ depth: headers.depth as string | undefined, body }, response, root, target)
}

function mayHaveBody({ headers }: IncomingMessage): boolean {
  return Number(headers['content-length']) > 0 || headers['transfer-encoding'] !== undefined
}

export function createTreeServer(options: ServerOptions): Server {
  const { idleMs = IDLE_MS } = options
  const limits = {
    headersTimeout: idleMs,
    requestTimeout: idleMs,
    keepAliveTimeout: idleMs,
    connectionsCheckingInterval: idleMs / 4,
  }
  const server = createServer(limits, (request, response) => {
    // A client that waits for a large archive to open is not idle.
    response.on('timeout', () => {
      if (!request.complete || response.writableLength > 0) response.destroy()
    })
    const start = (): void => {
      answer(request, response, options).catch(error => {
        // The rest of a refused body is not worth reading.
        if (!response.headersSent && mayHaveBody(request) && !request.readableEnded) {
          response.setHeader('Connection', 'close')
        }
        sendError(response, error)
      })
    }
    // Requests that were sent ahead wait for their turn, so that one connection holds one buffer.
    if (response.socket) start()
    else response.once('socket', () => setImmediate(start))
  })
  server.maxConnections = MAX_CONNECTIONS
  return server.setTimeout(idleMs)
}
