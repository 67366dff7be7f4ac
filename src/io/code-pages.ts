import { isAscii, isUtf8 } from 'node:buffer'
import { createRequire } from 'node:module'
import type Iconv from 'iconv-lite'

export type Decoder = (bytes: Buffer) => string

let library: typeof Iconv | undefined

// Loaded on first use: most games are plain ASCII, and its tables slow the start.
function iconv(): typeof Iconv {
  library ??= createRequire(import.meta.url)('iconv-lite') as typeof Iconv
  return library
}

export function isKnownEncoding(name: string): boolean {
  return iconv().encodingExists(name)
}

/** Decodes with the user's `chosen` encoding, or else the format's `usual` one. */
export function decoderFor(chosen: string | undefined, usual: string): Decoder {
  return bytes =>
    !chosen && isAscii(bytes) ? bytes.toString('latin1') : iconv().decode(bytes, chosen ?? usual)
}

/** For names whose encoding nothing records: other code pages seldom pass for UTF-8. */
export function utf8Or(decode: Decoder): Decoder {
  return bytes => (isUtf8(bytes) ? bytes.toString() : decode(bytes))
}

/** A text file as people save it: Unicode, with or without a byte-order mark, or else a code page. */
export function typedText(bytes: Buffer, chosen?: string): string {
  const [first, second] = bytes
  const isLittle = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0)
  const isBig = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0)
  const decode =
    isLittle || isBig
      ? decoderFor(isBig ? 'utf-16be' : 'utf-16le', '')
      : utf8Or(decoderFor(chosen, 'windows-1252'))
  return decode(bytes).replace(/^\uFEFF/, '')
}

/** Without the blanks around them, whichever way they end. DOS ends a file with Ctrl-Z. */
export function linesOf(text: string): string[] {
  return text
    .split('\x1a', 1)[0]!
    .split(/\r\n?|\n/)
    .map(line => line.trim())
}
