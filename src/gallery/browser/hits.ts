/** A list of lines of text, each with its room and a link to its place. */
import type { Line } from './crawl.js'
import { button, element } from './dom.js'
import { hashOfView } from './view.js'

const ROWS_AT_ONCE = 200

/** The words are marked where they occur. */
function marked({ text }: Line, words: readonly string[]): (Node | string)[] {
  const shown = text.replaceAll('\\n', ' ')
  if (words.length === 0) return [shown]
  const patterns = words.map(word => word.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'))
  return shown
    .split(new RegExp(`(${patterns.join('|')})`, 'i'))
    .map((part, index) => (index % 2 ? element('mark', {}, part) : part))
}

function rowOf(line: Line, words: readonly string[], showsRoom: boolean): HTMLElement {
  const { pageUrl, path, name, id, roomUrl } = line.source
  const place = `${[...path, name].join(' / ')} ${line.label}`
  const room =
    showsRoom && roomUrl ? [element('img', { loading: 'lazy', alt: '', src: roomUrl })] : []
  const link = element(
    'a',
    { href: pageUrl + hashOfView(id, String(line.number)) },
    element('span', { className: 'room' }, ...room),
    element('span', { className: 'said' }, ...marked(line, words)),
    element('small', {}, place),
  )
  return element('li', {}, link)
}

export class Hits {
  readonly heading = element('h2')
  private readonly list = element('ul', { className: 'hits' })
  private readonly more = button('Show more', '', () => {
    this.limit += 5 * ROWS_AT_ONCE
    this.show(this.lines, this.words)
  })
  readonly section = element('section', { hidden: true }, this.heading, this.list, this.more)
  private rows = new Map<Line, HTMLElement>()
  private lines: readonly Line[] = []
  private words: readonly string[] = []
  private limit = ROWS_AT_ONCE

  constructor(id: string) {
    this.section.id = id
  }

  /** Rows that are there already stay, so that their pictures do not flicker and a click is not lost. */
  show(lines: readonly Line[], words: readonly string[]): void {
    if (words !== this.words) {
      this.rows.clear()
      this.list.replaceChildren()
      this.limit = ROWS_AT_ONCE
    }
    this.lines = lines
    this.words = words
    const rows = new Map<Line, HTMLElement>()
    let next = this.list.firstElementChild
    lines.slice(0, this.limit).forEach((line, index) => {
      const showsRoom = words.length > 0 || line.source !== lines[index - 1]?.source
      const row = this.rows.get(line) ?? rowOf(line, words, showsRoom)
      rows.set(line, row)
      if (row === next) next = row.nextElementSibling
      else this.list.insertBefore(row, next)
    })
    for (const [line, row] of this.rows) if (!rows.has(line)) row.remove()
    this.rows = rows
    this.more.hidden = lines.length <= this.limit
  }
}
