/** The XML of PROPFIND: what a request asks for, and the pieces of an answer. */
import sax, { type QualifiedTag } from 'sax'
import { typedText } from '../../src/io/code-pages.js'
import { Refusal } from './refusal.js'

export const DAV = 'DAV:'
export const XML_START = '<?xml version="1.0" encoding="utf-8"?>\n'
/** Each is repeated for every file of a folder. Clients ask for about twenty. */
const MAX_PROPERTIES = 100

export interface XmlName {
  uri: string
  local: string
}

export interface Query {
  /** Without them, all properties are wanted. */
  names?: XmlName[]
  wantsValues: boolean
}

/** XML cannot hold most control characters at all. A client takes the exact name from the URL. */
export function escaped(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD')
    .replace(/[&<>"]/g, sign => `&#${sign.charCodeAt(0)};`)
}

export function element({ uri, local }: XmlName, content = ''): string {
  if (uri !== DAV) return `<${local} xmlns="${escaped(uri)}"/>`
  return content ? `<D:${local}>${content}</D:${local}>` : `<D:${local}/>`
}

function refuse(why: string): never {
  throw new Refusal(400, `the request is no PROPFIND in XML: ${why}`)
}

/** The parser loads no outside entity and expands none. */
export function queryIn(body: Buffer): Query {
  const query: Query = { wantsValues: true }
  const text = typedText(body).trim()
  if (text === '') return query
  const parser = sax.parser(true, { xmlns: true })
  const open: string[] = []
  parser.onerror = error => refuse(error.message.split('\n')[0]!)
  parser.ondoctype = () => refuse('it has a DOCTYPE')
  parser.onclosetag = () => open.pop()
  parser.onopentag = tag => {
    const { uri, local } = tag as QualifiedTag
    if (open.length === 2 && open[1] === `${DAV}prop`) query.names!.push({ uri, local })
    open.push(uri + local)
    if (open[0] !== `${DAV}propfind`) refuse(`it starts with ${local}`)
    if (open[1] === `${DAV}prop`) query.names ??= []
    if (open[1] === `${DAV}propname`) query.wantsValues = false
  }
  parser.write(text).close()
  if ((query.names?.length ?? 0) > MAX_PROPERTIES) {
    refuse(`it names over ${MAX_PROPERTIES} properties`)
  }
  return query
}
