/** The keys of a page. The viewer has its own. */
import { all, one } from './dom.js'
import { switchTheme, zoomBy } from './settings.js'

type Actions = Partial<Record<string, () => void>>

function move(across: number, down: number): void {
  const items = all('li:not([hidden]).item, li:not([hidden]) > .item, .hits a')
  const from = document.activeElement?.closest<HTMLElement>('.item, .hits a')
  if (!from) return items[0]?.focus()
  const at = items.indexOf(from)
  if (across) return items[at + across]?.focus()
  const onward = down > 0 ? items.slice(at) : items.slice(0, at).reverse()
  const boxOf = (item: HTMLElement): DOMRect => item.getBoundingClientRect()
  const { top, left } = boxOf(from)
  const first = onward.findIndex(item => boxOf(item).top !== top)
  if (first < 0) return
  const row = onward
    .slice(first, first + 40)
    .filter(item => boxOf(item).top === boxOf(onward[first]!).top)
  row.sort((a, b) => Math.abs(boxOf(a).left - left) - Math.abs(boxOf(b).left - left))[0]?.focus()
}

function clearBox(): void {
  const box = one<HTMLInputElement>('#filter')
  box.value = ''
  box.dispatchEvent(new Event('input'))
  box.blur()
}

const WHILE_TYPING: Actions = {
  Escape: clearBox,
  ArrowDown: () => move(0, 1),
  Enter: () => move(0, 1),
}

const WHILE_BROWSING: Actions = {
  '/': () => one('#filter').focus(),
  '+': () => zoomBy(1),
  '=': () => zoomBy(1),
  '-': () => zoomBy(-1),
  t: switchTheme,
  Backspace: () => all('nav a').at(-1)?.click(),
  ArrowLeft: () => move(-1, 0),
  ArrowRight: () => move(1, 0),
  ArrowUp: () => move(0, -1),
  ArrowDown: () => move(0, 1),
}

function actionFor(key: string, target: HTMLElement): (() => void) | undefined {
  if (target.id === 'filter') return WHILE_TYPING[key]
  if (target.matches('input') || document.querySelector('dialog[open]')) return undefined
  if (key === 'Enter' && target.matches('li.item')) return () => all('a, pre', target)[0]?.click()
  return WHILE_BROWSING[key]
}

export function onKey(event: KeyboardEvent): void {
  const action = actionFor(event.key, event.target as HTMLElement)
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return
  event.preventDefault()
  action()
}
