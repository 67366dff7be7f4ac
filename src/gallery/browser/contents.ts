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

/**
 * A browser reports a page as loaded even if its connection broke off, and Firefox also does so
 * when the reader leaves it early. Only a whole page has all the parts that the script relies on.
 */
export function isWhole(page: ParentNode): boolean {
  return page.querySelector('template#end') !== null
}

export function contentsOf(page: ParentNode): Contents {
  const card = one<HTMLTemplateElement>('#card', page).content
  const cover = card.querySelector('img')
  return {
    card: {
      kind: card.querySelector('.kind')?.textContent ?? '',
      picture: cover ? infoOf(cover) : undefined,
    },
    isGame: 'game' in one('main', page).dataset,
    folders: all('.card:not(.textless)', page).map(link => ({
      name: nameOf(link),
      url: whole(link.getAttribute('href')!),
    })),
    texts: all('li.item > pre', page).map(({ parentElement: tile, textContent, dataset }) => ({
      name: nameOf(tile!),
      id: tile!.id,
      text: textContent,
      isWordList: 'words' in dataset,
      roomUrl: dataset.room && whole(dataset.room),
    })),
    pictures: all<HTMLImageElement>('li.item img', page).map(image => ({
      ...infoOf(image),
      name: nameOf(image.closest('li')!),
    })),
  }
}
