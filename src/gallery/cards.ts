/** What stands for a folder on the page above it. */
import type { DirectoryNode } from '../vfs/nodes.js'
import type { Look } from './covers.js'
import { freeNameIn, PAGE } from './files.js'
import { type Markup, markup, within } from './markup.js'
import type { PageReads } from './page-reads.js'
import { MAX_REMARK_BYTES } from './page-size.js'
import { imageTag } from './pictures.js'

/** Without a cover, and no hope of one, a folder is a small row. */
export const isRow = ({ cover, isPutOff }: Look): boolean => !cover && !isPutOff

export function faceOfCard(look: Look, { detection }: DirectoryNode, reads: PageReads): Markup {
  const { cover, kind } = look
  const words = within(MAX_REMARK_BYTES, kind ?? detection?.summary ?? 'a folder')
  const picture = cover && imageTag(cover.picture, cover.format, reads)
  return markup`${!isRow(look) && markup`<span class="stage">${picture}</span>`}<p class="kind">${words}</p>`
}

export async function cardOf(folder: DirectoryNode, look: Look, reads: PageReads): Promise<Markup> {
  const url = `${reads.urlOf(folder)}/${await freeNameIn(folder, PAGE)}`
  const classes = markup`item card${look.isPutOff && !look.cover && ' later'}${look.lacksText && ' textless'}`
  return markup`<li><a class="${classes}" href="${url}">${faceOfCard(look, folder, reads)}<h3>${folder.identity.name}</h3></a></li>`
}
