/** A picture, with its planes to lay over it, or with its loops and frames. */
import { askPage } from './ask-page.js'
import { imageOf, infoOf, type PictureInfo } from './contents.js'
import { element, linksOf, one } from './dom.js'
import type { View } from './view.js'

const PLANE = /^(priority|control)\.png$/
/** Makes a plane's black see-through. It is in the page, since Chromium loads no filter from a file. */
const FILTER = `<svg width="0" height="0" aria-hidden="true"><filter id="without-black" color-interpolation-filters="sRGB">
  <feColorMatrix values="1 0 0 0 0  0 1 0 0 0  0 0 1 0 0  9 9 9 0 0"/></filter></svg>`

/** The planes that are laid over stay so from one picture to the next. */
const chosenPlanes = new Set<string>()

/** Sizes the screen to fill the body, by whole steps where it is larger than the picture. */
export function fitInto(
  { body, signal }: View,
  screen: HTMLElement,
  size: () => [number, number],
): () => void {
  function fit(): void {
    const [width, height] = size()
    const maxScale = Math.min(
      (body.clientWidth - 16) / width,
      (body.clientHeight - 16) / height,
      16,
    )
    const scale = maxScale < 2 ? maxScale : Math.floor(maxScale)
    screen.style.width = `${width * scale}px`
    screen.style.height = `${height * scale}px`
  }
  const observer = new ResizeObserver(fit)
  observer.observe(body)
  signal.addEventListener('abort', () => observer.disconnect())
  body.append(screen)
  return fit
}

export function sizeOfImage({ style }: HTMLElement): [number, number] {
  return [Number(style.getPropertyValue('--w')), Number(style.getPropertyValue('--h'))]
}

function planeSwitch(link: HTMLAnchorElement, screen: HTMLElement): HTMLElement {
  const name = link.textContent.replace('.png', '')
  const plane = element('img', { className: `plane ${name}`, alt: '' })
  const box = element('input', { type: 'checkbox', checked: chosenPlanes.has(name) })
  function update(): void {
    if (box.checked) {
      chosenPlanes.add(name)
      screen.append(Object.assign(plane, { src: link.href }))
    } else {
      chosenPlanes.delete(name)
      plane.remove()
    }
  }
  box.onchange = update
  update()
  return element('label', {}, box, name)
}

/** A row for each loop, which starts with the loop itself. Frames that belong to no loop are one row. */
async function framesOf(
  view: View,
  url: string,
  choose: (picture: PictureInfo) => void,
): Promise<void> {
  const pictures = (await askPage(url))?.pictures ?? []
  if (view.signal.aborted || pictures.length === 0) return
  const rows = new Map<string, HTMLElement>()
  for (const picture of pictures) {
    const { name } = picture
    const loop = /^(\d+)(-\d+\.png|\.gif)$/.exec(name)?.[1] ?? ''
    const row = rows.get(loop) ?? element('div', {}, loop && `Loop ${Number(loop)}`)
    rows.set(loop, row)
    const thumbnail = element('img', { loading: 'lazy', alt: name, className: picture.className })
    thumbnail.src = picture.url
    const choice = element('button', { title: name }, thumbnail)
    choice.onclick = () => {
      choose(picture)
      view.setDetail(name)
    }
    if (name === view.detail) choose(picture)
    if (name.endsWith('.gif')) row.insertBefore(choice, row.firstElementChild)
    else row.append(choice)
  }
  view.body.after(element('div', { className: 'frames' }, ...rows.values()))
}

export async function showPicture(view: View): Promise<void> {
  const { tile, tools } = view
  let image = imageOf(infoOf(one('img', tile)))
  const screen = element('div', { className: 'screen' }, image)
  const fit = fitInto(view, screen, () => sizeOfImage(image))
  image.onerror = () => screen.replaceWith('It is damaged: mount-retro --check tells why.')

  const planes = linksOf(tile, 'image').filter(link => PLANE.test(link.textContent))
  if (planes.length > 0) screen.insertAdjacentHTML('beforeend', FILTER)
  tools.append(...planes.reverse().map(link => planeSwitch(link, screen)))
  const caption = tile.querySelector('pre')?.textContent
  if (caption) tools.append(element('p', {}, caption))
  const [frames] = linksOf(tile, 'frames')
  if (!frames) return
  await framesOf(view, frames.href, picture => {
    const chosen = imageOf(picture)
    image.replaceWith(chosen)
    image = chosen
    fit()
  })
}
