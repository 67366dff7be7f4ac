/** Gathers the lines of text of a page and of all the pages below it. */
import { askPage } from './ask-page.js'
import type { Contents, TextInfo } from './contents.js'

/** While one page is parsed, the next is being made. */
const FRAMES_AT_ONCE = 3
/** A game's message starts with its numbers and a tab. */
const LABELLED = /^((?:[\d ]+\t)(?:[\da-f]+\t(?=.))?)(.*)$/

export interface Line {
  /** Its numbers in the game, if it has any. */
  label: string
  text: string
  lowerCase: string
  /** From 1. */
  number: number
  source: Omit<TextInfo, 'text'> & { pageUrl: string; path: string[] }
}

/** The lines below one of this page's folders, or those of the page itself. */
export interface Group {
  name: string
  url: string
  lines: Line[]
}

function linesOf({ texts }: Contents, pageUrl: string, path: string[]): Line[] {
  return texts.flatMap(({ text: whole, ...info }) => {
    const source = { ...info, pageUrl, path }
    return whole.split('\n').flatMap((line, index) => {
      const [, label = '', text = line] = LABELLED.exec(line) ?? []
      if (text.trim() === '') return []
      return {
        label: label.split('\t')[0]!,
        text,
        lowerCase: text.toLowerCase(),
        number: index + 1,
        source,
      }
    })
  })
}

export class Crawl {
  /** In the order of the page. Each has its lines once all below it has been read. */
  readonly groups: Group[]
  /** How many of the page's folders have been read. */
  done = 0
  /** How many pages could not be. */
  failed = 0
  private started = 0
  private running = 0
  private isPaused = true

  constructor(
    private readonly own: Contents,
    private readonly onProgress: () => void,
  ) {
    const url = location.href.replace(/#.*/, '')
    this.groups = [
      { name: '', url, lines: linesOf(own, url, []) },
      ...own.folders.map(folder => ({ ...folder, lines: [] })),
    ]
  }

  get total(): number {
    return this.own.folders.length
  }

  resume(): void {
    this.isPaused = false
    while (this.running < FRAMES_AT_ONCE && this.started < this.total) void this.readNext()
  }

  /** The folders that have been begun are finished. */
  pause(): void {
    this.isPaused = true
  }

  private async readNext(): Promise<void> {
    this.started++
    this.running++
    const group = this.groups[this.started]!
    await this.read(group, group.url, [group.name])
    this.running--
    this.done++
    this.onProgress()
    if (!this.isPaused) this.resume()
  }

  private async read(group: Group, url: string, path: string[]): Promise<void> {
    const contents = await askPage(url)
    if (!contents) {
      this.failed++
      return
    }
    for (const line of linesOf(contents, url, path)) group.lines.push(line)
    if (contents.texts.length > 0) this.onProgress()
    for (const folder of contents.folders) {
      await this.read(group, folder.url, [...path, folder.name])
    }
  }
}
