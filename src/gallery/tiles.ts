/** What stands for an entry on its page. The script takes all that it knows of the entry from here. */
import type { Format } from '../formats/format.js'
import { unlessDamaged } from '../io/errors.js'
import { decimal } from '../io/numbers.js'
import { bytesPerSecond } from '../media/riff.js'
import type { Sound } from '../media/values.js'
import { type FileNode, sizeOf, type TreeNode } from '../vfs/nodes.js'
import { damageOf, type Entry, filesOf, ownFormatOf } from './entries.js'
import { PAGE } from './files.js'
import { type Markup, markup, urlOf, within } from './markup.js'
import type { PageReads } from './page-reads.js'
import { MAX_REMARK_BYTES } from './page-size.js'
import { imageTag, type Picture, pictureFor, plainPicture } from './pictures.js'
import { type PlainMedia, plainMediaOf } from './plain-media.js'
import { maxBytesOfText, textOf } from './texts.js'

export interface Tile {
  /** The section of the page that it goes to. */
  kind: 'picture' | 'sound' | 'text' | 'other'
  /** It is a small picture, or one of several frames. */
  isSprite: boolean
  markup: Markup
}

/** What the tiles of one page share. */
export interface TileContext {
  reads: PageReads
  format: Format | undefined
  folderName: string
  /** The names of the pictures of the rooms, where the folder's entries are numbered by room. */
  rooms: ReadonlySet<string>
}

type Face = Pick<Tile, 'kind'> & { shown: Markup }

const NO_FACE: Face = { kind: 'other', shown: markup`` }
const MAX_SPRITE_WIDTH = 160

function lengthOf(seconds: number | undefined): string {
  if (seconds === undefined) return 'Play'
  if (seconds < 9.95) return `${Math.max(seconds, seconds && 0.1).toFixed(1)} s`
  const whole = Math.round(seconds)
  return `${Math.floor(whole / 60)}:${decimal(whole % 60, 2)}`
}

function megabytes({ size }: FileNode): string {
  return `${size < 1e7 ? Math.max(0.1, size / 1e6).toFixed(1) : Math.round(size / 1e6)} MB`
}

/** The script turns the download into a player where it can. */
function stageOf(entry: Entry, picture: Picture, { format, reads }: TileContext): Markup {
  const [video] = filesOf(entry.nodes, 'video')
  const image = imageTag(picture, ownFormatOf(entry) ?? format, reads)
  return video
    ? markup`<a class="stage video" download tabindex="-1" href="${reads.urlOf(video)}">${image}<span>Download ${megabytes(video)}</span></a>`
    : markup`<a class="stage" tabindex="-1" href="${reads.urlOf(...picture.way)}">${image}</a>`
}

function playerOf(file: TreeNode, seconds: number | undefined, reads: PageReads): Face {
  const shown = markup`<a class="sound" tabindex="-1" href="${reads.urlOf(file)}">${lengthOf(seconds)}</a>`
  return { kind: 'sound', shown }
}

async function textIn({ name, nodes }: Entry, context: TileContext): Promise<Markup | undefined> {
  const { reads, format, folderName, rooms } = context
  const file = nodes.filter(node => node.type === 'file').findLast(node => maxBytesOfText(node) > 0)
  const text = file && (await textOf(file, reads))
  if (!text) return undefined
  const room = name.replace(/\.bin$/, '.png')
  const marks = markup`${format?.wordLists?.test(`${folderName}/${name}`) && markup` data-words`}
    ${rooms.has(room) && markup` data-room="${urlOf('..', format!.screenFolder!, room)}"`}`
  // HTML drops a line break that follows the tag, so the text's own first one is kept.
  return markup`<pre${marks}>${'\n'}${text}</pre>`
}

async function faceOf(
  entry: Entry,
  picture: Picture | undefined,
  plain: PlainMedia | undefined,
  context: TileContext,
): Promise<Face> {
  const { reads } = context
  const text = await textIn(entry, context)
  if (picture) return { kind: 'picture', shown: markup`${stageOf(entry, picture, context)}${text}` }
  const [sound] = filesOf(entry.nodes, 'sound')
  if (sound) {
    const media = sound.media as Sound
    return playerOf(sound, media.samples.size / bytesPerSecond(media), reads)
  }
  if (plain?.kind === 'sound') return playerOf(entry.raw!, plain.seconds, reads)
  if (plain?.kind === 'video') {
    const shown = markup`<a class="stage film" tabindex="-1" href="${reads.urlOf(entry.raw!)}"><span>Play</span></a>`
    return { kind: 'picture', shown }
  }
  return text ? { kind: 'text', shown: text } : NO_FACE
}

/** Each is called by what its name has more than the entry's. */
function linksOf({ name, nodes, raw }: Entry, reads: PageReads): Markup[] {
  const stem = name.replace(/\.[^.]*$/, '')
  function labelOf(node: TreeNode): string {
    if (node === raw) return node.type === 'file' && node.media ? 'open' : 'raw'
    const own = node.identity.name
    const start = [name, stem].find(each => own.startsWith(`${each}.`))
    return own.slice(start ? start.length + 1 : 0)
  }
  // A link may lead out of the gallery, or nowhere.
  return nodes
    .filter(node => node.type !== 'link')
    .map(node =>
      node.type === 'directory'
        ? markup`<a href="${reads.urlOf(node)}/${PAGE}" data-kind="frames">${labelOf(node)}</a> `
        : markup`<a href="${reads.urlOf(node)}" data-kind="${node.media?.kind ?? 'raw'}" data-size="${sizeOf(node)}">${labelOf(node)}</a> `,
    )
}

/** All of it follows from the bytes, and none from what has been read before. */
async function remarkOn(entry: Entry, picture: Picture | undefined): Promise<Markup | undefined> {
  const fault = entry.raw?.type === 'file' ? entry.raw.fault : undefined
  if (fault) return markup`<p class="fault">${within(MAX_REMARK_BYTES, fault)}</p>`
  const image = picture?.image
  const origin = image?.guessed && (await unlessDamaged(() => image.draw()))?.palette.origin
  return origin
    ? markup`<p class="guess">${within(MAX_REMARK_BYTES, `Palette: ${origin}`)}</p>`
    : undefined
}

export async function tileOf(entry: Entry, context: TileContext): Promise<Tile> {
  const { reads } = context
  const { name, nodes } = entry
  const tile = ({ kind, shown }: Face, remark: Markup | undefined, isSprite = false): Tile => ({
    kind,
    isSprite,
    markup: markup`<li class="item" tabindex="0" id="${urlOf(name)}">${shown}<h3>${name}</h3>${remark}<p class="links">${linksOf(entry, reads)}</p></li>`,
  })
  const damage = await damageOf(entry)
  if (damage) return tile(NO_FACE, markup`<p class="fault">${within(MAX_REMARK_BYTES, damage)}</p>`)
  const plain = await plainMediaOf(entry.raw, reads)
  const picture = (await pictureFor(entry, reads)) ?? plainPicture(entry, plain)
  const isSprite =
    nodes.some(node => node.type === 'directory') || (picture?.width ?? 0) <= MAX_SPRITE_WIDTH
  return tile(
    await faceOf(entry, picture, plain, context),
    await remarkOn(entry, picture),
    isSprite,
  )
}
