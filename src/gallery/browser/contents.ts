/** What a page holds, read from its HTML. It is plain data, so that it can be sent to another page. */
import { all, one } from './dom.js'

export interface PictureInfo {
  url: string
  /** Its size on the game's screen, as the variables --w and --h. */
  style: string
  className: string
}

export interface TextInfo {
  name: string
  /** The id of its tile. */
  id: string
  text: string
  isWordList: boolean
  /** The picture of the room that it belongs to. */
  roomUrl?: string
}

/** All URLs are whole. */
export interface Contents {
  card: { kind: string; picture?: PictureInfo }
  isGame: boolean
  /** Those that may hold text. */
  folders: { name: string; url: string }[]
  texts: TextInfo[]
  pictures: (PictureInfo & { name: string })[]
}

const whole = (url: string): string => new URL(url, location.href).href
const nameOf = (item: Element): string => one('h3', item).textContent

export function infoOf(image: HTMLImageElement): PictureInfo {
  const { className, style } = image
  return { url: whole(image.getAttribute('src')!), style: style.cssText, className }
}

export function imageOf({ url, style, className }: PictureInfo): HTMLImageElement {
  const image = Object.assign(new Image(), { alt: '', className, src: url })
  image.style.cssText = style
  return image
}

export function ownContents(): Contents {
  const card = one<HTMLTemplateElement>('#card').content
  const cover = card.querySelector('img')
  return {
    card: {
      kind: card.querySelector('.kind')?.textContent ?? '',
      picture: cover ? infoOf(cover) : undefined,
    },
    isGame: 'game' in one('main').dataset,
    folders: all<HTMLAnchorElement>('.card:not(.textless)').map(link => ({
      name: nameOf(link),
      url: link.href,
    })),
    texts: all('li.item > pre').map(({ parentElement: tile, textContent, dataset }) => ({
      name: nameOf(tile!),
      id: tile!.id,
      text: textContent,
      isWordList: 'words' in dataset,
      roomUrl: dataset.room && whole(dataset.room),
    })),
    pictures: all<HTMLImageElement>('li.item img').map(image => ({
      ...infoOf(image),
      name: nameOf(image.closest('li')!),
    })),
  }
}
