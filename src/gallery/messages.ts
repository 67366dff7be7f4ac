/** All of a game's messages in one list. */
import type { DirectoryNode } from '../vfs/nodes.js'
import { filesOf, foldersIn } from './entries.js'
import { type Markup, markup, urlOf } from './markup.js'
import type { PageReads } from './page-reads.js'

/** A folder with more archives than any game has is a collection. */
const MAX_ARCHIVES = 200
const MESSAGE = /^(\d[\d ]*)\t(.*\S.*)$/gm

/** It is a game of several files, an archive of one, or a folder of one family's archives. */
export async function isGame(directory: DirectoryNode, reads: PageReads): Promise<boolean> {
  if (directory.detection?.format.title || (await directory.games()).length > 0) return true
  if (!directory.scansChildren) return false
  const nodes = await reads.list(directory)
  const formats = nodes.flatMap(node => (node.type !== 'link' && node.detection?.format) || [])
  const families = new Set(formats.filter(format => !format.isHeld))
  return (
    families.size === 1 && formats.length <= MAX_ARCHIVES && formats.every(format => format.title)
  )
}

export async function messagesIn(
  directory: DirectoryNode,
  reads: PageReads,
  way: string[] = [],
): Promise<Markup[]> {
  const nodes = await reads.list(directory)
  const rows: Markup[][] = []
  for (const folder of foldersIn(directory, nodes)) {
    if (!folder.scansChildren || folder.detection?.format.title) {
      rows.push(await messagesIn(folder, reads, [...way, folder.identity.name]))
    }
  }
  for (const file of filesOf(nodes, 'text')) {
    const names = [...way, file.identity.name]
    if (!file.identity.name.endsWith('.txt')) continue
    const messages = [...(await reads.text(file)).matchAll(MESSAGE)]
    rows.push(
      messages.map(
        ([, number, text]) =>
          markup`<li><a href="${urlOf(...names)}">${names.join('/')} ${number}</a> <span>${text}</span></li>`,
      ),
    )
  }
  return rows.flat()
}
