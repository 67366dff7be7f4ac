/**
 * The most bytes that a page can take. A listing must tell the page's size, and writing the page
 * would take several times as long as the listing. So the size is worked out from the names alone,
 * and the writers keep to the limits here.
 */
import type { TreeNode } from '../vfs/nodes.js'
import { isSiblingIn } from './entries.js'
import { ancestorsOf, type PageContext } from './page-context.js'
import { maxBytesOfText } from './texts.js'

/** For a kind, a fault or a guess. */
export const MAX_REMARK_BYTES = 160
/** A picture with a longer way from the page is no cover. */
export const MAX_COVER_URL_BYTES = 400

const FRAME_BYTES = 1300
const ANCESTOR_BYTES = 50
const CARD_BYTES = 260 + MAX_REMARK_BYTES + MAX_COVER_URL_BYTES
const TILE_BYTES = 320 + MAX_REMARK_BYTES
const LINK_BYTES = 100

/** In a URL a byte may take three, and in HTML a quote takes five. */
function bytesOfName(name: string): number {
  return /^[\w.~-]*$/.test(name) ? name.length : 5 * Buffer.byteLength(name)
}

export function sizeOfPage(page: PageContext, nodes: readonly TreeNode[]): number {
  const directory = page.inner
  let size = FRAME_BYTES + MAX_REMARK_BYTES + CARD_BYTES + 2 * bytesOfName(directory.identity.name)
  ancestorsOf(page).forEach(({ inner }, index) => {
    size += ANCESTOR_BYTES + 3 * index + bytesOfName(inner.identity.name)
  })
  let lastEntry: string | undefined
  for (const node of nodes) {
    const { name, madeFrom } = node.identity
    const isSibling = isSiblingIn(directory, node)
    if (node.type === 'directory' && !isSibling) {
      size += CARD_BYTES + 2 * bytesOfName(name)
      continue
    }
    // A raw file and its siblings are neighbours as a rule, and counting an entry twice does no harm.
    const entry = isSibling ? madeFrom!.slice(madeFrom!.lastIndexOf('/') + 1) : name
    if (entry !== lastEntry) size += TILE_BYTES + 3 * bytesOfName(entry)
    lastEntry = entry
    size += LINK_BYTES + 4 * bytesOfName(name) + maxBytesOfText(node)
  }
  return size
}
