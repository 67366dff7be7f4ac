import { checkLimit } from '../../io/limits.js'
import { hex } from '../../io/numbers.js'
import { type ByteSource, readAll } from '../../io/source.js'
import type { Sibling } from '../format.js'

/** An entry that is to become text. */
export function readForText(source: ByteSource): Promise<Buffer> {
  checkLimit('textBytes', source.size)
  return readAll(source)
}

/** Keeps text on one line, and free of the bytes that make grep call a file binary. */
export function oneLine(text: string): string {
  return text.replace(/[\\\p{Cc}]/gu, character => {
    if (character === '\\') return '\\\\'
    return character === '\n' ? '\\n' : `\\x${hex(character.charCodeAt(0), 2)}`
  })
}

export function messageLine(number: number, text: string): string {
  return `${number}\t${oneLine(text)}`
}

/** `lines` runs when the text is wanted, and is stopped if it makes too much. */
export function textSibling(suffix: string, lines: () => Promise<Iterable<string>>): Sibling {
  const write = async (): Promise<string> => {
    let text = ''
    for (const line of await lines()) {
      text += `${line}\n`
      checkLimit('textBytes', text.length)
    }
    return text
  }
  return { suffix, content: { kind: 'text', write } }
}

/** A JSON array with one record a line, which suits both grep and jq. */
export function jsonSibling(records: () => Promise<Iterable<object>>): Sibling {
  function* lines(all: Iterable<object>): Generator<string> {
    let pending = '['
    for (const record of all) {
      yield pending === '[' ? pending : `${pending},`
      pending = `  ${JSON.stringify(record)}`
    }
    yield* [pending, ']']
  }
  return textSibling('.json', async () => lines(await records()))
}

/** Bytes that a listing could not make sense of. */
export function* byteLines(bytes: Buffer, from: number): Generator<string> {
  for (let at = from; at < bytes.length; at += 16) {
    const row = [...bytes.subarray(at, at + 16)].map(byte => hex(byte, 2))
    yield `  ${hex(at, 4)}  bytes ${row.join(' ')}`
  }
}
