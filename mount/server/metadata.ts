/** What GET and PROPFIND both say of a file. */
import { randomBytes } from 'node:crypto'
import { posix } from 'node:path'
import { contentType, extension } from 'mime-types'
import type { FileNode, TreeNode } from '../../src/vfs/nodes.js'
import { TEXT_TYPE } from './refusal.js'

const BYTES_TYPE = 'application/octet-stream'
const LAST_DATE_MS = Date.UTC(9999, 0)
/** After a restart with other options, the same path may have other bytes of the same size and date. */
const RUN = randomBytes(6).toString('hex')

export function contentTypeOf({ identity, media }: FileNode): string {
  const ending = posix.extname(identity.name).slice(1).toLowerCase()
  if (media?.kind === 'text' && ending !== 'json') return TEXT_TYPE
  if (media && ending === 'mod') return 'audio/x-mod'
  const type = contentType(`.${ending}`) || BYTES_TYPE
  // Games use endings such as .MAP in their own way, so an application's rarer ones are not believed.
  return /^(image|audio|video|text)\//.test(type) || extension(type) === ending ? type : BYTES_TYPE
}

export function entityTagOf({ identity, size }: FileNode): string {
  return `"${RUN}-${identity.inode}-${identity.version}-${size}"`
}

export function dateOf({ identity }: TreeNode): Date {
  return new Date(Math.min(identity.attributes.mtimeMs, LAST_DATE_MS))
}
