/** What GET and PROPFIND both say of a file. */
import { randomBytes } from 'node:crypto'
import { posix } from 'node:path'
import { LRUCache } from 'lru-cache'
import { contentType, extension } from 'mime-types'
import type { FileNode, TreeNode } from '../../src/vfs/nodes.js'
import { TEXT_TYPE } from './refusal.js'

const BYTES_TYPE = 'application/octet-stream'

/** After a restart with other options, the same path may have other bytes of the same size and date. */
const RUN = randomBytes(6).toString('hex')

/** Most files share their date and their ending with many others. */
const dates = new LRUCache<number, string>({
  max: 100,
  memoMethod: time => new Date(time).toUTCString(),
})
const types = new LRUCache<string, string>({ max: 100, memoMethod: typeForEnding })

/** Games use endings such as .MAP in their own way, so an application's rarer ones are not believed. */
function typeForEnding(ending: string): string {
  const type = contentType(`.${ending}`) || BYTES_TYPE
  return /^(image|audio|video|text)\//.test(type) || extension(type) === ending ? type : BYTES_TYPE
}

export function contentTypeOf({ identity, media }: FileNode): string {
  const ending = posix.extname(identity.name).slice(1).toLowerCase()
  if (media?.kind === 'text' && ending !== 'json') return TEXT_TYPE
  return media && ending === 'mod' ? 'audio/x-mod' : types.memo(ending)
}

export function entityTagOf({ identity, size }: FileNode): string {
  return `"${RUN}-${identity.inode}-${identity.version}-${size}"`
}

export function lastModifiedOf({ identity }: TreeNode): string {
  return dates.memo(identity.attributes.mtimeMs)
}
