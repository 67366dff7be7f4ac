/** A text, with a switch for each of the entry's other texts. */
import { button, element, linksOf } from './dom.js'
import { hashOfView, type View } from './view.js'

/** `marked` is the number of a line, from 1. */
function showLines({ body }: View, text: string, marked: number): void {
  const lines = text.split('\n')
  const mark = element('mark', {}, lines[marked - 1] ?? '')
  const before = lines.slice(0, marked - 1).map(line => `${line}\n`)
  const parts =
    marked > 0 ? [before.join(''), mark, ['', ...lines.slice(marked)].join('\n')] : [text]
  body.replaceChildren(element('pre', { tabIndex: 0 }, ...parts))
  if (marked > 0) mark.scrollIntoView({ block: 'center' })
}

/** The page holds an entry's first text. Only a server can give the others. */
async function showFile(view: View, link: HTMLAnchorElement): Promise<void> {
  const { tile, body, signal } = view
  const held = tile.querySelector('pre')?.textContent
  if (held && /(txt|srt)$/.test(link.textContent)) return showLines(view, held, 0)
  if (location.protocol === 'file:') {
    const offer = element('a', { href: link.href }, `Open the ${link.textContent} file`)
    return body.replaceChildren(
      element('p', {}, 'A page from a file cannot read this one. ', offer),
    )
  }
  const response = await fetch(link.href, { signal })
  if (!response.ok) throw new Error(await response.text())
  showLines(view, await response.text(), 0)
}

export async function showText(view: View): Promise<void> {
  const { tile, tools, detail } = view
  const links = linksOf(tile, 'text')
  for (const link of links.length > 1 ? links : []) {
    const hash = hashOfView(tile.id, link.textContent)
    tools.append(button(link.textContent, '', () => location.replace(hash)))
  }
  const room = tile.querySelector('pre')?.dataset.room
  if (room) tools.append(element('img', { className: 'room', alt: 'Its room', src: room }))
  const chosen = links.find(link => link.textContent === detail)
  if (chosen) return showFile(view, chosen)
  showLines(view, tile.querySelector('pre')?.textContent ?? '', Number(detail) || 0)
}
