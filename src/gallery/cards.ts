/** What stands for a folder on the page above it: its kind, and one of its pictures. */
import type { Format } from '../formats/format.js'
import { unlessDamaged } from '../io/errors.js'
import { counted } from '../io/words.js'
import { type DirectoryNode, sizeOf } from '../vfs/nodes.js'
import { isCostlyToPeek } from '../vfs/peek.js'
import { damageOf, entriesIn, filesOf, foldersIn, type Picture, pictureOf } from './entries.js'
import { type Markup, markup, urlOf } from './markup.js'
import { isGame } from './messages.js'
import { pageNameIn, type PageReads } from './page-reads.js'
import { imageTag, pictureFor } from './tiles.js'

const MAX_FOLDERS = 12
const MAX_CANDIDATES = 3

export interface Look {
  kind: string | undefined
  cover?: { picture: Picture; format: Format | undefined }
  /** For want of a cover. */
  sign?: string
  /** It was not looked into, so its own page has to tell. */
  isPutOff?: boolean
}

/** A screen, and of those the one with most in it, going by its raw file. */
async function coverIn(
  directory: DirectoryNode,
  way: string[],
  format: Format | undefined,
  reads: PageReads,
): Promise<Look['cover']> {
  const candidates = entriesIn(directory, await reads.list(directory)).flatMap(entry => {
    const [file] = filesOf(entry.nodes, 'image')
    if (!file) return []
    const picture = pictureOf(file)
    const isSheet = entry.nodes.some(node => node.type === 'directory')
    const area = isSheet ? 0 : picture.width * picture.height
    return { entry, area, detail: entry.raw ? sizeOf(entry.raw) : 0 }
  })
  candidates.sort((a, b) => b.area - a.area || b.detail - a.detail)
  for (const { entry } of candidates.slice(0, MAX_CANDIDATES)) {
    const own = entry.raw?.type === 'file' ? entry.raw.detection?.format : undefined
    if (await damageOf(entry)) continue
    const picture = (await pictureFor(entry, reads))!
    return { picture: { ...picture, names: [...way, ...picture.names] }, format: own ?? format }
  }
  return undefined
}

function isScreen(cover: Look['cover']): boolean {
  return cover !== undefined && cover.picture.width >= 160 && cover.picture.height >= 120
}

/** Searches a few folders, the first ones first. `way` leads from the page's folder to `top`. */
export async function lookInto(
  top: DirectoryNode,
  way: string[],
  around: Format | undefined,
  reads: PageReads,
): Promise<Look> {
  const mayUnpack = way.length === 0 && top.detection !== undefined
  const pending = [{ directory: top, way, format: around, isPacked: false }]
  const look: Look = { kind: undefined }
  for (let count = 0; count < MAX_FOLDERS && !isScreen(look.cover) && pending.length > 0; count++) {
    const next = pending.shift()!
    const { directory } = next
    const isPacked = next.isPacked || directory.detection?.format.container === true
    if (!mayUnpack && (await isCostlyToPeek(directory, isPacked))) {
      look.isPutOff = true
      continue
    }
    const detections = [
      directory.detection,
      ...((await unlessDamaged(() => directory.games())) ?? []),
    ]
    const game = detections.find(detection => detection?.format.title)
    const format = game?.format ?? next.format
    const cover = await coverIn(directory, next.way, format, reads)
    if (!look.cover || isScreen(cover)) look.cover = cover
    look.kind ??=
      game && (directory === top || game !== directory.detection ? game.summary : game.format.title)
    if (!around) look.kind ??= look.cover?.format?.title
    const folders = foldersIn(directory, await reads.list(directory))
    const isLikely = (folder: DirectoryNode): number =>
      Number(folder.identity.name === format?.screenFolder)
    const below = folders.sort((a, b) => isLikely(b) - isLikely(a)).slice(0, MAX_FOLDERS)
    const from = next.way
    pending.unshift(
      ...below.map(folder => ({
        directory: folder,
        way: [...from, folder.identity.name],
        format,
        isPacked,
      })),
    )
  }
  return top.detection ? look : { ...look, ...(await ofPlainFolder(top, look, reads)) }
}

async function ofPlainFolder(
  folder: DirectoryNode,
  { kind }: Look,
  reads: PageReads,
): Promise<Look> {
  const nodes = await reads.list(folder)
  if (!folder.scansChildren) {
    const sign = filesOf(nodes, 'sound').length > 0 ? '♪' : '¶'
    return { kind: counted(entriesIn(folder, nodes).length, 'entry', 'entries'), sign }
  }
  const { length } = foldersIn(folder, nodes)
  return {
    kind:
      kind && length > 1 && !(await isGame(folder, reads))
        ? `${length} folders, with ${kind}`
        : kind,
  }
}

export function faceOfCard({ cover, kind, sign }: Look, { detection }: DirectoryNode): Markup {
  const words = kind ?? detection?.summary ?? 'a folder'
  return markup`<span class="stage">${cover ? imageTag(cover.picture, cover.format) : sign}</span><p class="kind">${words}</p>`
}

export async function cardOf(folder: DirectoryNode, look: Look): Promise<Markup> {
  const { name } = folder.identity
  return markup`<li><a class="item card${look.isPutOff && !look.cover && ' later'}" href="${urlOf(name, await pageNameIn(folder))}">
    ${faceOfCard(look, folder)}<h3>${name}</h3></a></li>`
}
