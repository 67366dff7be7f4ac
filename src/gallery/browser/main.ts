/**
 * The gallery's script. Each page has its own folder's entries as plain HTML. What it shows of
 * other folders it learns from their pages, by loading those in hidden frames.
 */
import { answerParent, isAsked } from './ask-page.js'
import { fillCardsInView } from './cards.js'
import { isWhole } from './contents.js'
import { all, element, one } from './dom.js'
import { applyFilter } from './filter.js'
import { onKey } from './keys.js'
import { Search } from './search.js'
import { applyTheme, settingControls } from './settings.js'
import { toggleSound } from './sounds.js'
import { offerPlaying } from './video-view.js'
import { openView, startViewer } from './viewer.js'

function onClick(event: MouseEvent): void {
  if (event.ctrlKey || event.metaKey || event.shiftKey) return
  const target = event.target as Element
  const tile = target.closest<HTMLElement>('li.item')
  const sound = target.closest<HTMLAnchorElement>('.sound')
  const textLink = target.closest<HTMLElement>('.links [data-kind=text]')
  if (sound) toggleSound(sound)
  else if (tile && textLink) openView(tile, textLink.textContent)
  else if (tile && target.closest('.stage:not([download]), pre')) openView(tile)
  else return
  event.preventDefault()
}

/** Pages do not know the size of every kind of picture. */
function onImageLoad({ target }: Event): void {
  if (!(target instanceof HTMLImageElement) || !target.matches('.stage img')) return
  if (!/\.(png|gif|bmp)$/i.test(target.src) && target.naturalWidth > 0) {
    target.style.cssText = `--w:${target.naturalWidth};--h:${target.naturalHeight}`
  }
}

function warnOfMissingPart(): void {
  const warning = 'Only a part of this page was loaded. Reload it.'
  const parent = document.body ?? document.documentElement
  parent.prepend(element('p', { className: 'fault' }, warning))
}

function start(): void {
  if (!isWhole(document)) return warnOfMissingPart()
  const hasText = all('.card:not(.textless), pre').length > 0
  const placeholder = hasText ? 'Search names and text ( / )' : 'Search names ( / )'
  const box = element('input', { id: 'filter', type: 'search', placeholder, ariaLabel: 'Search' })
  one('header').append(box, ...settingControls())
  one('main').append(element('p', { id: 'nothing' }, 'Nothing here.'))
  const search = new Search()
  function update(): void {
    const words = box.value.toLowerCase().split(/\s+/).filter(Boolean)
    search.setWords(words)
    applyFilter(words)
    // Back then returns to the same hits.
    history.replaceState(box.value, '')
  }
  box.value = typeof history.state === 'string' ? history.state : ''
  box.oninput = update
  update()
  addEventListener('keydown', onKey)
  one('main').addEventListener('click', onClick)
  startViewer()
  fillCardsInView()
  void offerPlaying()
}

if (isAsked()) answerParent()
else {
  applyTheme()
  addEventListener('DOMContentLoaded', start)
  document.addEventListener('load', onImageLoad, true)
  document.addEventListener(
    'error',
    ({ target }) => (target as Element).closest('.stage')?.classList.add('broken'),
    true,
  )
}
