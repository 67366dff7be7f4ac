/** PROPFIND, by which WebDAV clients list a folder and look at a file. */
import type { ServerResponse } from 'node:http'
import type { DirectoryNode } from '../../src/vfs/nodes.js'
import { writeHead } from './head.js'
import { contentTypeOf, entityTagOf, lastModifiedOf } from './metadata.js'
import { fileBehind, find, nameInUrl, type Served, type Target } from './paths.js'
import { Refusal, XML_TYPE } from './refusal.js'
import { send } from './send.js'
import { DAV, element, escaped, type Query, queryIn, XML_START } from './xml.js'

const BATCH_CHARACTERS = 64 * 1024
const FINITE_DEPTH = `${XML_START}<D:error xmlns:D="DAV:"><D:propfind-finite-depth/></D:error>`

/** The values are XML. */
function propertiesOf(node: Served, name: string): Map<string, string> {
  const properties = new Map([
    ['displayname', escaped(name)],
    ['resourcetype', node.type === 'directory' ? '<D:collection/>' : ''],
    ['getlastmodified', lastModifiedOf(node)],
    ['creationdate', new Date(node.identity.attributes.mtimeMs).toISOString().replace(/\.\d+/, '')],
  ])
  if (node.type === 'file') {
    properties.set('getcontentlength', String(node.size))
    properties.set('getcontenttype', escaped(contentTypeOf(node)))
    properties.set('getetag', entityTagOf(node))
  }
  return properties
}

function propstat(elements: readonly string[], status: string): string {
  return `<D:propstat><D:prop>${elements.join('')}</D:prop><D:status>HTTP/1.1 ${status}</D:status></D:propstat>`
}

function responseFor(node: Served, name: string, path: string, query: Query): string {
  const properties = propertiesOf(node, name)
  const found: string[] = []
  const missing: string[] = []
  for (const wanted of query.names ?? [...properties.keys()].map(local => ({ uri: DAV, local }))) {
    const value = wanted.uri === DAV ? properties.get(wanted.local) : undefined
    if (value === undefined) missing.push(element(wanted))
    else found.push(element(wanted, query.wantsValues ? value : ''))
  }
  const href = node.type === 'directory' ? `${path}/` : path
  const absent = missing.length > 0 ? propstat(missing, '404 Not Found') : ''
  const present = found.length > 0 || !absent ? propstat(found, '200 OK') : ''
  return `<D:response><D:href>${href}</D:href>${present}${absent}</D:response>\n`
}

/** A listing that lacks something is an error, or a copy of the folder would lack it in silence. */
async function childrenOf(
  directory: DirectoryNode,
  root: DirectoryNode,
  names: readonly string[],
): Promise<Map<string, Served>> {
  const { nodes, failure } = await directory.list()
  if (failure) throw failure
  const children = new Map<string, Served>()
  for (const node of nodes) {
    const { name } = node.identity
    const served = node.type === 'link' ? await fileBehind(node, root, [...names, name]) : node
    if (served) children.set(name, served)
  }
  return children
}

export async function propfind(
  { depth, body }: { depth: string | undefined; body: Buffer },
  response: ServerResponse,
  root: DirectoryNode,
  target: Target,
): Promise<void> {
  // No depth means infinity.
  if (depth === undefined || /^infinity/i.test(depth)) {
    throw new Refusal(403, FINITE_DEPTH, XML_TYPE)
  }
  if (depth !== '0' && depth !== '1') throw new Refusal(400, 'the depth must be 0 or 1')
  const query = queryIn(body)
  const { names, base } = target
  const node = await find(root, target)
  const path = [base, ...names.map(nameInUrl)].join('/')
  const children =
    depth === '1' && node.type === 'directory' ? await childrenOf(node, root, names) : []

  writeHead(response, 207, ['Content-Type', XML_TYPE])
  let batch = `${XML_START}<D:multistatus xmlns:D="DAV:">\n`
  batch += responseFor(node, names.at(-1) ?? node.identity.name, path, query)
  for (const [name, child] of children) {
    batch += responseFor(child, name, `${path}/${nameInUrl(name)}`, query)
    if (batch.length < BATCH_CHARACTERS) continue
    if (!(await send(response, batch))) return
    batch = ''
  }
  response.end(`${batch}</D:multistatus>\n`)
}
