/** Hides the cards and tiles of this page that lack a word, and keeps the headings' counts right. */
import { all, counted, one } from './dom.js'

let current: readonly string[] = []

export function hasAll(text: string, words: readonly string[]): boolean {
  return words.every(word => text.includes(word))
}

export function applyFilter(words = current): void {
  current = words
  for (const section of all('section[data-noun]')) {
    const items = all(':scope > ul > li', section)
    for (const item of items) {
      const parts = words.length > 0 ? all('h3, .kind, .fault, .guess', item) : []
      item.hidden = !hasAll(
        parts
          .map(part => part.textContent)
          .join(' ')
          .toLowerCase(),
        words,
      )
    }
    const shown = items.filter(item => !item.hidden).length
    const total = counted(items.length, section.dataset.noun!)
    one('h2', section).textContent = shown < items.length ? `${shown} of ${total}` : total
    section.hidden = shown === 0
  }
  one('#nothing').hidden = all('main > section').some(section => !section.hidden)
}
