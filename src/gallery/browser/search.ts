/** Finds words in the text of this page and of all below it. A game's page lists its messages unasked. */
import { contentsOf } from './contents.js'
import { Crawl, type Group, type Line } from './crawl.js'
import { counted, element, one } from './dom.js'
import { hasAll } from './filter.js'
import { Hits } from './hits.js'

/** Fewer letters are in nearly every line. */
const MIN_LETTERS = 2
const REDRAW_MS = 100

export class Search {
  private readonly own = contentsOf(document)
  private readonly crawl = new Crawl(this.own, () => this.redrawSoon())
  private readonly messages = new Hits('messages')
  private readonly dictionary = new Hits('words')
  private readonly progress = element('progress', { ariaLabel: 'Folders searched' })
  private words: readonly string[] = []
  /** For each group, how many of its lines have been tried against the words, and the hits. */
  private tried = new Map<Group, { count: number; hits: Line[] }>()
  private timer: number | undefined

  constructor() {
    this.messages.heading.after(this.progress)
    this.messages.heading.ariaLive = 'polite'
    one('#nothing').before(this.messages.section, this.dictionary.section)
  }

  private get isActive(): boolean {
    const letters = this.words.join('').length
    return letters >= MIN_LETTERS || (letters === 0 && this.own.isGame)
  }

  setWords(words: readonly string[]): void {
    this.words = words
    this.tried = new Map()
    if (this.isActive) this.crawl.resume()
    else this.crawl.pause()
    this.redraw()
  }

  private hitsIn(group: Group): Line[] {
    const { words } = this
    const state = this.tried.get(group) ?? { count: 0, hits: [] }
    this.tried.set(group, state)
    for (; state.count < group.lines.length; state.count++) {
      const line = group.lines[state.count]!
      const isMessage = line.label !== '' && !line.source.isWordList
      if (words.length > 0 ? hasAll(line.lowerCase, words) : isMessage) state.hits.push(line)
    }
    return state.hits
  }

  private redrawSoon(): void {
    this.timer ??= setTimeout(() => this.redraw(), REDRAW_MS)
  }

  private redraw(): void {
    const { crawl, words, messages, dictionary, progress } = this
    clearTimeout(this.timer)
    this.timer = undefined
    const byGroup = this.isActive ? crawl.groups.map(group => this.hitsIn(group)) : []
    const said = byGroup.map(hits => hits.filter(line => !line.source.isWordList))
    const lines = said.flat()
    const listed = byGroup.flat().filter(line => line.source.isWordList)
    const isRunning = this.isActive && crawl.done < crawl.total
    const folders = said.slice(1).filter(hits => hits.length > 0).length

    messages.heading.textContent = [
      counted(lines.length, words.length > 0 ? 'line' : 'message'),
      words.length > 0 && folders > 0 ? ` in ${counted(folders, 'folder')}` : '',
      isRunning ? `; searched ${crawl.done} of ${counted(crawl.total, 'folder')}` : '',
      crawl.failed > 0 ? `; ${counted(crawl.failed, 'page')} could not be read` : '',
    ].join('')
    Object.assign(progress, {
      max: Math.max(crawl.total, 1),
      value: crawl.done,
      hidden: !isRunning,
    })
    messages.show(lines, words)
    messages.section.hidden =
      !this.isActive || (lines.length === 0 && !isRunning && crawl.failed === 0)
    dictionary.heading.textContent = `${counted(listed.length, 'word')} that a parser knows`
    dictionary.show(listed, words)
    dictionary.section.hidden = listed.length === 0
    one('#nothing').hidden = document.querySelector('main > section:not([hidden])') !== null
  }
}
