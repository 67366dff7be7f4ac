/** HTML in which whatever is put in stays text. */

export class Markup {
  constructor(readonly text: string) {}
}

type Value = string | number | false | undefined | Markup | readonly Markup[]

const entityOf = (character: string): string => `&#${character.charCodeAt(0)};`

function textOf(value: Value): string {
  if (value instanceof Markup) return value.text
  if (typeof value === 'object') return value.map(textOf).join('')
  return value === false || value === undefined ? '' : String(value).replace(/[&<>"]/g, entityOf)
}

/** A line break, with the spaces around it, is there for the source's sake and is left out. */
export function markup(texts: TemplateStringsArray, ...values: Value[]): Markup {
  const parts = texts.map((text, index) => text.replace(/\s*\n\s*/g, '') + textOf(values[index]))
  return new Markup(parts.join(''))
}

export const lines = (items: readonly Markup[]): Markup =>
  new Markup(items.map(({ text }) => `\n${text}`).join(''))

/** Text for between tags, cut to `maxBytes` with an ellipsis if need be. */
export function within(maxBytes: number, text: string): Markup {
  for (let length = text.length; ;) {
    const part = length < text.length ? `${text.slice(0, length)}…` : text
    const escaped = part.replace(/[&<]/g, entityOf)
    const size = Buffer.byteLength(escaped)
    if (size <= maxBytes || length === 0) return new Markup(escaped)
    length = Math.min(length - 1, Math.floor((length * maxBytes) / size))
  }
}

/** `names` lead from the page's folder. */
export function urlOf(...names: string[]): string {
  return names.map(name => encodeURIComponent(String(Buffer.from(name)))).join('/')
}
