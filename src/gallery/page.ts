import type { Format } from '../formats/format.js'
import { mapInTurn } from '../io/tasks.js'
import { counted } from '../io/words.js'
import type { DirectoryNode, TreeNode } from '../vfs/nodes.js'
import { cardOf, faceOfCard, isRow } from './cards.js'
import { type Look, lookInto } from './covers.js'
import { entriesIn, foldersIn, isGame } from './entries.js'
import { freeNameIn, PAGE, SCRIPT, STYLE } from './files.js'
import { lines, type Markup, markup, urlOf, within } from './markup.js'
import { ancestorsOf, formatOf, type PageContext } from './page-context.js'
import type { PageReads } from './page-reads.js'
import { MAX_REMARK_BYTES } from './page-size.js'
import { type Tile, tileOf } from './tiles.js'

/** About a screenful. The browser fills in the others from their own pages, as they come into view. */
const CARDS_LOOKED_INTO = 16

async function urlAbove(levels: number, directory: DirectoryNode, wish: string): Promise<string> {
  return urlOf(...Array<string>(levels).fill('..'), await freeNameIn(directory, wish, true))
}

async function trailOf(page: PageContext): Promise<Markup[]> {
  const links = await mapInTurn(
    ancestorsOf(page),
    async ({ inner }, index) =>
      markup`<a href="${await urlAbove(index + 1, inner, PAGE)}">${inner.identity.name}</a> / `,
  )
  return links.reverse()
}

/** The script keeps each heading's count right as the filter changes. */
function section(classes: string, noun: string, items: readonly Markup[]): Markup | false {
  return (
    items.length > 0 &&
    markup`<section data-noun="${noun}"><h2>${counted(items.length, noun)}</h2><ul class="${classes}">${lines(items)}</ul></section>`
  )
}

async function folderSections(
  folders: readonly DirectoryNode[],
  format: Format | undefined,
  reads: PageReads,
): Promise<Markup> {
  const cards = await mapInTurn(folders, async (folder, index) => {
    const isGamePart = !folder.scansChildren && !folder.detection
    const look: Look =
      index < CARDS_LOOKED_INTO || isGamePart
        ? await lookInto(folder, [folder], folder.scansChildren ? undefined : format, reads)
        : { kind: undefined, isPutOff: true }
    return { isRow: isRow(look), card: await cardOf(folder, look, reads) }
  })
  const those = (areRows: boolean): Markup[] =>
    cards.filter(each => each.isRow === areRows).map(each => each.card)
  return markup`${section('cards', 'folder', those(false))}${section('rows', 'other folder', those(true))}`
}

/** The names of a game's pictures, for a folder whose entries have the numbers of its rooms. */
async function roomsFor(
  { inner, parent }: PageContext,
  format: Format | undefined,
  reads: PageReads,
): Promise<Set<string>> {
  const hasRooms = !inner.scansChildren && format?.roomFolders?.includes(inner.identity.name)
  const folder = hasRooms ? await parent?.inner.lookup(format!.screenFolder!) : undefined
  const nodes = folder?.type === 'directory' ? await reads.list(folder) : []
  return new Set(nodes.map(node => node.identity.name).filter(name => name.endsWith('.png')))
}

function tileSections(tiles: readonly Tile[]): Markup {
  const of = (kind: Tile['kind']): Tile[] => tiles.filter(tile => tile.kind === kind)
  const listed = (classes: string, noun: string, kind: Tile['kind']): Markup | false =>
    section(
      classes,
      noun,
      of(kind).map(tile => tile.markup),
    )
  const pictures = of('picture')
  const areSprites =
    pictures.length > 8 && pictures.filter(tile => tile.isSprite).length > 0.8 * pictures.length
  return markup`${listed(areSprites ? 'tiles sprites' : 'tiles', 'picture', 'picture')}
    ${listed('rows sounds', 'sound', 'sound')}${listed('tiles', 'text', 'text')}${listed('rows', 'other file', 'other')}`
}

/**
 * All but the last tag. `nodes` are those of the page's own directory. By `#end`, the script knows
 * that the browser has loaded the whole page.
 */
export async function buildPage(
  page: PageContext,
  nodes: readonly TreeNode[],
  reads: PageReads,
): Promise<Markup> {
  const { inner: directory, parent } = page
  const { name, madeFrom } = directory.identity
  const ancestors = ancestorsOf(page)
  const root = (ancestors.at(-1) ?? page).inner
  const format = await formatOf(page)
  await reads.learnNames(directory, nodes)
  const context = { reads, format, folderName: name, rooms: await roomsFor(page, format, reads) }
  const tiles = await mapInTurn(entriesIn(directory, nodes), entry => tileOf(entry, context))
  const hasCard = parent !== undefined && madeFrom === undefined
  const ownCard =
    hasCard && faceOfCard(await lookInto(directory, [], undefined, reads), directory, reads)
  const summary = [directory.detection, ...(await directory.games())]
    .flatMap(detection => detection?.summary ?? [])
    .join(', with ')

  return markup`<!doctype html><html lang="en"><meta charset="utf-8">
    <meta name="viewport" content="width=device-width,initial-scale=1">
    <meta name="referrer" content="no-referrer"><link rel="icon" href="data:,"><title>${name}</title>
    <script src="${await urlAbove(ancestors.length, root, SCRIPT)}"></script>
    <link rel="stylesheet" href="${await urlAbove(ancestors.length, root, STYLE)}">
    <template id="card">${ownCard}</template>
    <header><div><nav>${await trailOf(page)}</nav><h1>${name}</h1> <span class="kind">${within(MAX_REMARK_BYTES, summary)}</span></div></header>
    <main${(await isGame(directory, nodes)) && markup` data-game`}>
      ${await folderSections(foldersIn(directory, nodes), format, reads)}${tileSections(tiles)}
    </main><template id="end"></template>`
}
