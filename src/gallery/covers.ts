/** Looks into a folder for what it is, and for a picture to stand for it. */
import type { Format } from '../formats/format.js'
import { unlessDamaged } from '../io/errors.js'
import { counted } from '../io/words.js'
import { type DirectoryNode, sizeOf, type TreeNode } from '../vfs/nodes.js'
import { isCostlyToPeek } from '../vfs/peek.js'
import {
  damageOf,
  entriesIn,
  type Entry,
  filesOf,
  foldersIn,
  isGame,
  ownFormatOf,
} from './entries.js'
import type { PageReads } from './page-reads.js'
import { MAX_COVER_URL_BYTES } from './page-size.js'
import { type Picture, pictureFor, pictureOf, plainPicture } from './pictures.js'
import { plainMediaOf } from './plain-media.js'
import { isTextSibling } from './texts.js'

const MAX_FOLDERS = 12
const MAX_CANDIDATES = 3
const PICTURE_NAME = /\.(bmp|png|gif|jpe?g|webp)$/i
const SWATCH_SIDE = 256

interface Cover {
  picture: Picture
  format: Format | undefined
}

export interface Look {
  kind: string | undefined
  cover?: Cover
  /** It is known to hold no text, so a search passes it over. */
  lacksText?: boolean
  /** It was not looked into, so its own page has to tell. */
  isPutOff?: boolean
}

/** A folder on the way down. `way` leads to it from the page's folder. */
interface Step {
  directory: DirectoryNode
  way: TreeNode[]
  format: Format | undefined
  isPacked: boolean
}

/** The plug-ins' contract has no mark for a palette's picture, so its size has to tell. */
const isSwatch = ({ width, height }: Picture): boolean =>
  width === SWATCH_SIDE && height === SWATCH_SIDE

function isScreen({ width, height }: Picture): boolean {
  return width >= 160 && height >= 120 && width > height
}

/** A screen comes first, and of those the one with most in it, going by its raw file. */
function candidatesAmong(entries: readonly Entry[]): Entry[] {
  const ranked = entries.flatMap(entry => {
    const [file] = filesOf(entry.nodes, 'image')
    const picture = file && pictureOf(file)
    if (picture ? isSwatch(picture) : !PICTURE_NAME.test(entry.name)) return []
    const isSheet = entry.nodes.some(node => node.type === 'directory')
    const ownRank = picture && !isSheet && isScreen(picture) ? 2 : 0
    return { entry, rank: picture ? ownRank : 1, detail: entry.raw ? sizeOf(entry.raw) : 0 }
  })
  ranked.sort((a, b) => b.rank - a.rank || b.detail - a.detail)
  return ranked.slice(0, MAX_CANDIDATES).map(({ entry }) => entry)
}

async function coverIn(
  { directory, way, format }: Step,
  nodes: readonly TreeNode[],
  reads: PageReads,
): Promise<Cover | undefined> {
  for (const entry of candidatesAmong(entriesIn(directory, nodes))) {
    if (!entry.nodes.every(node => reads.mayShow(node)) || (await damageOf(entry))) continue
    const found =
      (await pictureFor(entry, reads)) ?? plainPicture(entry, await plainMediaOf(entry.raw, reads))
    const picture = found && { ...found, way: [...way, ...found.way] }
    if (!picture || reads.urlOf(...picture.way).length > MAX_COVER_URL_BYTES) continue
    return { picture, format: ownFormatOf(entry) ?? format }
  }
  return undefined
}

/** A game's folder of screens comes first. */
function stepsBelow(step: Step, nodes: readonly TreeNode[]): Step[] {
  const folders = foldersIn(step.directory, nodes)
  const isLikely = (folder: DirectoryNode): number =>
    Number(folder.identity.name === step.format?.screenFolder)
  return folders
    .sort((a, b) => isLikely(b) - isLikely(a))
    .slice(0, MAX_FOLDERS)
    .map(directory => ({ ...step, directory, way: [...step.way, directory] }))
}

async function ofPlainFolder(
  folder: DirectoryNode,
  { kind }: Look,
  reads: PageReads,
): Promise<Look> {
  const nodes = await reads.list(folder)
  if (!folder.scansChildren) {
    const count = entriesIn(folder, nodes).length + foldersIn(folder, nodes).length
    return { kind: counted(count, 'entry', 'entries'), lacksText: !nodes.some(isTextSibling) }
  }
  const { length } = foldersIn(folder, nodes)
  const isMixed = kind && length > 1 && !(await isGame(folder, nodes))
  return { kind: isMixed ? `${length} folders, with ${kind}` : kind }
}

/** Searches a few folders, the first ones first. `way` leads from the page's folder to `top`. */
export async function lookInto(
  top: DirectoryNode,
  way: TreeNode[],
  around: Format | undefined,
  reads: PageReads,
): Promise<Look> {
  const mayUnpack = way.length === 0 && top.detection !== undefined
  const pending: Step[] = [{ directory: top, way, format: around, isPacked: false }]
  const look: Look = { kind: undefined }
  for (let count = 0; count < MAX_FOLDERS && pending.length > 0; count++) {
    const next = pending.shift()!
    const { directory } = next
    const isPacked = next.isPacked || directory.detection?.format.container === true
    if (!reads.mayShow(directory)) continue
    if (!mayUnpack && (await isCostlyToPeek(directory, isPacked))) {
      look.isPutOff = true
      continue
    }
    const games = (await unlessDamaged(() => directory.games())) ?? []
    const game = [directory.detection, ...games].find(detection => detection?.format.title)
    const step = { ...next, isPacked, format: game?.format ?? next.format }
    look.kind ??=
      game && (directory === top || game !== directory.detection ? game.summary : game.format.title)
    const nodes = await reads.list(directory)
    const below = stepsBelow(step, nodes)
    const cover = await coverIn(step, nodes, reads)
    const isGood = cover !== undefined && isScreen(cover.picture)
    if (!look.cover || isGood) look.cover = cover
    if (!around && !cover?.format?.isHeld) look.kind ??= cover?.format?.title
    // A game's own rooms are better than a scan or a screenshot that lies beside its files.
    const hasRooms = below.some(each => each.directory.identity.name === step.format?.screenFolder)
    if (isGood && !hasRooms) break
    pending.unshift(...below)
  }
  return top.detection ? look : { ...look, ...(await ofPlainFolder(top, look, reads)) }
}
