/** Fills in the cards that the page has left for later, as they come into view. */
import { askPage } from './ask-page.js'
import { imageOf } from './contents.js'
import { all, element, one } from './dom.js'
import { applyFilter } from './filter.js'

function listOfRows(): HTMLElement {
  const noun = 'other folder'
  const found = document.querySelector<HTMLElement>(`[data-noun="${noun}"] ul`)
  if (found) return found
  const list = element('ul', { className: 'rows' })
  const section = element('section', {}, element('h2'), list)
  section.dataset.noun = noun
  one('.cards').parentElement!.after(section)
  return list
}

async function fill(card: HTMLAnchorElement): Promise<void> {
  const told = (await askPage(card.href))?.card
  if (told) one('.kind', card).textContent = told.kind
  card.classList.remove('later')
  if (told?.picture) one('.stage', card).append(imageOf(told.picture))
  else {
    one('.stage', card).remove()
    const rows = listOfRows()
    const name = one('h3', card).textContent
    const next = all(':scope > li', rows).find(row => one('h3', row).textContent > name)
    rows.insertBefore(card.parentElement!, next ?? null)
  }
  applyFilter()
}

export function fillCardsInView(): void {
  const inView = new Set<HTMLAnchorElement>()
  let isBusy = false
  const observer = new IntersectionObserver(changes => {
    for (const { target, isIntersecting } of changes) {
      if (isIntersecting) inView.add(target as HTMLAnchorElement)
      else inView.delete(target as HTMLAnchorElement)
    }
    if (!isBusy) void fillAll()
  })
  async function fillAll(): Promise<void> {
    isBusy = true
    for (const card of inView) {
      observer.unobserve(card)
      inView.delete(card)
      await fill(card)
    }
    isBusy = false
  }
  for (const card of all('.later')) observer.observe(card)
}
