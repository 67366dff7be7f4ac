/** What stands for a folder on the page above it: its kind, and one of its pictures. */
import type { Format } from '../formats/format.js'
import { largest } from '../io/numbers.js'
import { counted } from '../io/words.js'
import { type DirectoryNode, sizeOf } from '../tree/nodes.js'
import { damageOf, entriesIn, filesOf, foldersIn, type Picture, pictureOf } from './entries.js'
import { type Markup, markup, urlOf } from './markup.js'
import { isGame } from './messages.js'
import { imageTag, pictureFor } from './tiles.js'
import { pageNameIn, unlessFailed, type Visit } from './visit.js'

const MAX_FOLDERS = 12
const MAX_CANDIDATES = 3
/** Larger than any floppy. Looking into more would mean unpacking it for a listing of the folder above. */
const MAX_PACKED_BYTES = 16 * 2 ** 20
const LIKELY_PICTURES = /^(picture|bitmaps)$/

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
  visit: Visit,
): Promise<Look['cover']> {
  const candidates = entriesIn(directory, await visit.list(directory)).flatMap(entry => {
    const [file] = filesOf(entry.nodes, 'image')
    if (!file) return []
    const picture = pictureOf(file)
    const isSheet = entry.nodes.some(node => node.type === 'directory')
    const area = isSheet ? 0 : picture.width * picture.height
    return { entry, area, detail: entry.raw ? sizeOf(entry.raw) : 0 }
  })
  candidates.sort((a, b) => b.area - a.area || b.detail - a.detail)
  for (const { entry } of candidates.slice(0, MAX_CANDIDATES)) {
    const own = entry.raw?.type === 'file' ? entry.raw.subject?.format : undefined
    if (await damageOf(entry)) continue
    const picture = (await pictureFor(entry, visit))!
    return { picture: { ...picture, names: [...way, ...picture.names] }, format: own ?? format }
  }
  return undefined
}

function isScreen(cover: Look['cover']): boolean {
  return cover !== undefined && cover.picture.width >= 160 && cover.picture.height >= 120
}

async function isCostly(directory: DirectoryNode): Promise<boolean> {
  const sizes = await unlessFailed(directory.realSizes())
  return largest([...(sizes?.values() ?? [])]) > MAX_PACKED_BYTES
}

/** Searches a few folders, the first ones first. `way` leads from the page's folder to `top`. */
export async function lookInto(
  top: DirectoryNode,
  way: string[],
  around: Format | undefined,
  visit: Visit,
): Promise<Look> {
  const mayUnpack = way.length === 0 && top.subject !== undefined
  const pending = [{ directory: top, way, format: around, isPacked: false }]
  const look: Look = { kind: undefined }
  for (
    let count = 0, next;
    count < MAX_FOLDERS && !isScreen(look.cover) && (next = pending.shift());
    count++
  ) {
    const { directory } = next
    const isPacked = next.isPacked || directory.subject?.format.container === true
    if (isPacked && !mayUnpack && directory.isOrdinary && (await isCostly(directory))) {
      look.isPutOff = true
      continue
    }
    const subjects = [directory.subject, ...((await unlessFailed(directory.subjects())) ?? [])]
    const game = subjects.find(subject => subject?.format.title)
    const format = game?.format ?? next.format
    const cover = await coverIn(directory, next.way, format, visit)
    if (!look.cover || isScreen(cover)) look.cover = cover
    look.kind ??=
      game && (directory === top || game !== directory.subject ? game.summary : game.format.title)
    if (!around) look.kind ??= look.cover?.format?.title
    const folders = foldersIn(directory, await visit.list(directory))
    const isLikely = (folder: DirectoryNode): number =>
      Number(LIKELY_PICTURES.test(folder.identity.name))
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
  return top.subject ? look : { ...look, ...(await ofPlainFolder(top, look, visit)) }
}

async function ofPlainFolder(folder: DirectoryNode, { kind }: Look, visit: Visit): Promise<Look> {
  const nodes = await visit.list(folder)
  if (!folder.isOrdinary) {
    const sign = filesOf(nodes, 'sound').length > 0 ? '♪' : '¶'
    return { kind: counted(entriesIn(folder, nodes).length, 'entry', 'entries'), sign }
  }
  const { length } = foldersIn(folder, nodes)
  return {
    kind:
      kind && length > 1 && !(await isGame(folder, visit))
        ? `${length} folders, with ${kind}`
        : kind,
  }
}

export function faceOfCard({ cover, kind, sign }: Look, { subject }: DirectoryNode): Markup {
  const words = kind ?? subject?.summary ?? 'a folder'
  return markup`<span class="stage">${cover ? imageTag(cover.picture, cover.format) : sign}</span><p class="kind">${words}</p>`
}

export async function cardOf(folder: DirectoryNode, look: Look): Promise<Markup> {
  const { name } = folder.identity
  return markup`<li><a class="item card${look.isPutOff && !look.cover && ' later'}" href="${urlOf(name, await pageNameIn(folder))}">
    ${faceOfCard(look, folder)}<h3>${name}</h3></a></li>`
}
