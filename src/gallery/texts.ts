/** The texts that a page holds. A page from file:// cannot load them, and a web server may call them Latin-1. */
import { decoderFor, utf8Or } from '../io/code-pages.js'
import type { FileNode, TreeNode } from '../vfs/nodes.js'
import { type Markup, within } from './markup.js'
import type { PageReads } from './page-reads.js'

const MAX_SIBLING_BYTES = 2 ** 20
const MAX_PLAIN_BYTES = 2 ** 16
const SIBLING_NAME = /\.(txt|srt)$/
const PLAIN_NAME = /\.(txt|nfo|diz|1st|me)$|^readme$/i

export function isTextSibling(node: TreeNode): node is FileNode {
  return (
    node.type === 'file' && node.media?.kind === 'text' && SIBLING_NAME.test(node.identity.name)
  )
}

/** It is 0 for a file that is no text to show. Escapes, and the letters of a code page, take more bytes. */
export function maxBytesOfText(node: TreeNode): number {
  if (node.type !== 'file' || node.size === 0) return 0
  if (node.media) {
    return isTextSibling(node) ? Math.ceil(Math.min(node.size, MAX_SIBLING_BYTES) * 1.1) + 200 : 0
  }
  return node.size <= MAX_PLAIN_BYTES && PLAIN_NAME.test(node.identity.name) ? 3 * node.size + 9 : 0
}

export async function textOf(file: FileNode, reads: PageReads): Promise<Markup | undefined> {
  const maxBytes = maxBytesOfText(file)
  const bytes = await reads.start(file, maxBytes)
  if (!bytes) return undefined
  if (file.media) return within(maxBytes, String(bytes))
  // DOS ends a text with Ctrl-Z.
  const [text = ''] = utf8Or(decoderFor(reads.tree.services.decoding.encoding, 'cp437'))(
    bytes,
  ).split('\x1a')
  return text.includes('\0') ? undefined : within(maxBytes, text.replaceAll('\r\n', '\n'))
}
