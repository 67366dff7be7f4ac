import { mapInTurn } from '../io/tasks.js'
import { counted } from '../io/words.js'
import { cardOf, faceOfCard, lookInto } from './cards.js'
import { entriesIn, type Entry, filesOf, foldersIn, pictureOf } from './entries.js'
import { lines, Markup, markup, urlOf } from './markup.js'
import { isGame, messagesIn } from './messages.js'
import { formatOf, type PageContext } from './page-context.js'
import { pageNameIn, type PageReads } from './page-reads.js'
import { SCRIPT } from './script.js'
import { STYLE } from './style.js'
import { tileOf } from './tiles.js'

/** About a screenful. The browser fills in the others from their own pages, as they come into view. */
const CARDS_LOOKED_INTO = 24

async function trailTo(page: PageContext | undefined, ups: string[] = ['..']): Promise<Markup[]> {
  if (!page) return []
  const url = urlOf(...ups, await pageNameIn(page.inner))
  return [
    ...(await trailTo(page.parent, [...ups, '..'])),
    markup`<a href="${url}">${page.inner.identity.name}</a> / `,
  ]
}

function section(kind: string, heading: string, items: readonly Markup[]): Markup | false {
  return (
    items.length > 0 &&
    markup`<section><h2>${heading}</h2><ul class="${kind}">${lines(items)}</ul></section>`
  )
}

/** They then get smaller tiles. */
function areSprites(entries: readonly Entry[]): boolean {
  const isSprite = ({ nodes }: Entry): boolean =>
    nodes.some(node => node.type === 'directory') ||
    filesOf(nodes, 'image').some(file => pictureOf(file).width <= 160)
  return entries.filter(isSprite).length > 0.8 * entries.length && entries.length > 8
}

export async function buildPage(page: PageContext, reads: PageReads): Promise<Markup> {
  const { inner: directory, parent } = page
  const { name } = directory.identity
  const nodes = await reads.list(directory)
  const format = await formatOf(page)
  const cards = await mapInTurn(foldersIn(directory, nodes), async (folder, index) =>
    cardOf(
      folder,
      index < CARDS_LOOKED_INTO
        ? await lookInto(
            folder,
            [folder.identity.name],
            folder.scansChildren ? undefined : format,
            reads,
          )
        : { kind: undefined, isPutOff: true },
    ),
  )
  const entries = entriesIn(directory, nodes)
  const isPlain = ({ nodes }: Entry): boolean =>
    directory.scansChildren &&
    nodes.every(node => node.type === 'link' || (node.type === 'file' && !node.media))
  const tiles = await mapInTurn(
    entries.filter(entry => !isPlain(entry)),
    entry => tileOf(entry, page, reads),
  )
  const others = await mapInTurn(entries.filter(isPlain), entry => tileOf(entry, page, reads))
  const messages = (await isGame(directory, reads)) ? await messagesIn(directory, reads) : []
  const hasCard = parent && directory.identity.madeFrom === undefined
  const ownCard = hasCard && faceOfCard(await lookInto(directory, [], undefined, reads), directory)
  const summary = [directory.detection, ...(await directory.games())]
    .flatMap(detection => detection?.summary ?? [])
    .join(', with ')

  return markup`<!doctype html><html><meta charset="utf-8">
    <meta name="viewport" content="width=device-width,initial-scale=1">
    <link rel="icon" href="data:,"><title>${name}</title>
    <template id="card">${ownCard}</template>
    ${new Markup([`\n<style>${STYLE}</style>\n<script>${SCRIPT}</script>\n`])}
    <header>
      <div><nav>${await trailTo(parent)}</nav><h1>${name}</h1> <span class="kind">${summary}</span></div>
      <input id="filter" type="search" placeholder="Filter ( / )" aria-label="Filter">
      <input id="zoom" type="range" min="0" max="5" value="1" title="Zoom ( + - )" aria-label="Zoom">
      <button id="theme" title="Light or dark ( t )">Theme</button>
    </header>
    <main>
      ${section('cards', counted(cards.length, 'folder'), cards)}
      ${section(areSprites(entries) ? 'tiles sprites' : 'tiles', counted(tiles.length, 'entry', 'entries'), tiles)}
      ${section('others', counted(others.length, 'other file'), others)}
      ${section('messages', counted(messages.length, 'message'), messages)}
      <p id="nothing" ${nodes.length > 0 && markup`hidden`}>Nothing here.</p>
    </main></html>`
}
