/** Shows one entry large. Its URL is the page's with `#view/ID`, so Back closes it. */
import { all, button, element, one } from './dom.js'
import { showPicture } from './picture-view.js'
import { stopSound } from './sounds.js'
import { showText } from './text-view.js'
import { showVideo } from './video-view.js'
import { hashOfView, type View, VIEW_PREFIX } from './view.js'

const VIEWABLE = 'li.item:not([hidden]):has(.stage, pre)'
const STEP_BY_KEY: Partial<Record<string, number>> = { ArrowLeft: -1, ArrowRight: 1 }

const title = element('h2')
const place = element('span', { className: 'kind' })
const previous = button('‹', 'Previous ( ← )', () => step(-1))
const next = button('›', 'Next ( → )', () => step(1))
const dialog = element('dialog', { tabIndex: -1 })
let shown: { tile: HTMLElement; leaving: AbortController } | undefined
/** The view was opened from this page, so the entry before it in the history is the page. */
let cameFromPage = false

export function openView(tile: HTMLElement, detail?: string): void {
  location.hash = hashOfView(tile.id, detail)
}

function close(): void {
  if (cameFromPage) return history.back()
  history.replaceState(history.state, '', location.href.replace(/#.*/, ''))
  follow()
}

function step(by: number): void {
  const tiles = all(VIEWABLE)
  const tile = tiles[tiles.indexOf(shown!.tile) + by]
  if (!tile) return
  history.replaceState(history.state, '', hashOfView(tile.id))
  follow()
}

function sizeInWords(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`
  return bytes < 1e6 ? `${Math.round(bytes / 1e3)} KB` : `${(bytes / 1e6).toFixed(1)} MB`
}

function downloadsOf(tile: HTMLElement): HTMLElement {
  const links = all<HTMLAnchorElement>('.links [data-size]', tile).map(
    ({ href, textContent, dataset }) => {
      const size = element('small', {}, sizeInWords(Number(dataset.size)))
      return element(
        'a',
        { href, download: '' },
        textContent === 'open' ? 'file' : textContent,
        ' ',
        size,
      )
    },
  )
  return element('p', { className: 'downloads' }, 'Download', ...links)
}

function showIn(view: View): void | Promise<void> {
  const { tile, detail } = view
  const isTextDetail =
    /^\d+$/.test(detail) || all('[data-kind=text]', tile).some(link => link.textContent === detail)
  if (isTextDetail || !tile.querySelector('.stage')) return showText(view)
  return tile.querySelector('.video, .film') ? showVideo(view) : showPicture(view)
}

function show(tile: HTMLElement, detail: string): void {
  const tiles = all(VIEWABLE)
  const at = tiles.indexOf(tile)
  const leaving = new AbortController()
  const body = element('div', { className: 'body' })
  const tools = element('div', { className: 'tools' })
  shown = { tile, leaving }
  title.textContent = one('h3', tile).textContent
  const remarks = all('.fault, .guess', tile).map(remark => remark.textContent)
  place.textContent = [...(at < 0 ? [] : [`${at + 1} of ${tiles.length}`]), ...remarks].join(' · ')
  previous.disabled = at <= 0
  next.disabled = at < 0 || at === tiles.length - 1
  const top = element(
    'div',
    { className: 'bar' },
    title,
    place,
    previous,
    next,
    button('✕', 'Close ( Esc )', close),
  )
  dialog.replaceChildren(top, body, element('div', { className: 'bar' }, tools, downloadsOf(tile)))
  if (!dialog.open) dialog.showModal()
  dialog.focus()
  stopSound()
  const setDetail = (now: string): void =>
    history.replaceState(history.state, '', hashOfView(tile.id, now))
  const { signal } = leaving
  Promise.resolve(showIn({ tile, body, tools, signal, detail, setDetail })).catch(
    (error: Error) => {
      if (!signal.aborted) body.replaceChildren(element('p', { className: 'fault' }, error.message))
    },
  )
}

/** Makes the viewer agree with the URL. */
function follow(): void {
  const { hash } = location
  const [id = '', detail = ''] = hash.startsWith(VIEW_PREFIX)
    ? hash.slice(VIEW_PREFIX.length).split('/')
    : []
  const tile = id && document.getElementById(id)
  const last = shown
  last?.leaving.abort()
  shown = undefined
  if (tile && tile.matches('li.item')) return show(tile, decodeURIComponent(detail))
  cameFromPage = false
  dialog.close()
  dialog.replaceChildren()
  last?.tile.focus()
}

export function startViewer(): void {
  document.body.append(dialog)
  dialog.oncancel = event => {
    event.preventDefault()
    close()
  }
  dialog.onkeydown = event => {
    const by = STEP_BY_KEY[event.key]
    if (!by || event.altKey || (event.target as Element).matches('[type=range], video')) return
    event.preventDefault()
    step(by)
  }
  addEventListener('hashchange', () => {
    cameFromPage ||= !shown
    follow()
  })
  follow()
}
