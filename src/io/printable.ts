import { hex } from './numbers.js'

/** Control characters, and those that reverse the direction of a line. */
const UNSAFE = /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu

function escaped(character: string, mayBeShort: boolean): string {
  const code = character.charCodeAt(0)
  return mayBeShort && code < 0x80 ? `\\x${hex(code, 2)}` : `\\u${hex(code, 4)}`
}

/** Names come from files, and must never steer a terminal. All that is printed or logged passes here. */
export function printable(text: string): string {
  return text.replace(UNSAFE, character => escaped(character, true))
}

export function printableJson(value: unknown): string {
  return JSON.stringify(value).replace(UNSAFE, character => escaped(character, false))
}
