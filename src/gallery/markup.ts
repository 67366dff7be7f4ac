/** HTML in which whatever is put in stays text, and in which some parts are written only when it is read. */
import { sum } from '../io/numbers.js'
import { mapInTurn } from '../io/tasks.js'

/** Its room is known ahead, and what it leaves over is filled with spaces. */
interface Late {
  bytes: number
  write(): Promise<Markup>
}

export class Markup {
  constructor(readonly parts: readonly (string | Late)[]) {}
}

type Value = string | number | false | undefined | Markup | readonly Markup[]

function partsOf(value: Value): Markup['parts'] {
  if (value instanceof Markup) return value.parts
  if (typeof value === 'object') return value.flatMap(partsOf)
  if (value === false || value === undefined) return []
  return [String(value).replace(/[&<>"]/g, character => `&#${character.charCodeAt(0)};`)]
}

/** A line break, with the spaces around it, is there for the source's sake and is left out. */
export function markup(texts: TemplateStringsArray, ...values: Value[]): Markup {
  const parts: (string | Late)[] = ['']
  texts.forEach((text, index) => {
    for (const part of [text.replace(/\s*\n\s*/g, ''), ...partsOf(values[index])]) {
      if (typeof part === 'string') parts.push((parts.pop() as string) + part)
      else parts.push(part, '')
    }
  })
  return new Markup(parts)
}

export const lines = (items: readonly Markup[]): Markup =>
  new Markup(items.flatMap(({ parts }) => ['\n', ...parts]))

export const late = (bytes: number, write: Late['write']): Markup => new Markup([{ bytes, write }])

export function sizeOfMarkup({ parts }: Markup): number {
  return sum(parts.map(part => (typeof part === 'string' ? Buffer.byteLength(part) : part.bytes)))
}

export async function written({ parts }: Markup, isPadded: boolean): Promise<Buffer> {
  const pieces = await mapInTurn(parts, async part => {
    if (typeof part === 'string') return Buffer.from(part)
    const bytes = await written(await part.write(), isPadded)
    return isPadded ? Buffer.concat([bytes, Buffer.alloc(part.bytes - bytes.length, ' ')]) : bytes
  })
  return Buffer.concat(pieces)
}

/** `names` lead from the page's folder. */
export function urlOf(...names: string[]): string {
  return names.map(name => encodeURIComponent(String(Buffer.from(name)))).join('/')
}
