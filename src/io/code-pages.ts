import { isAscii, isUtf8 } from 'node:buffer'
import { createRequire } from 'node:module'
import type Iconv from 'iconv-lite'

export type Decoder = (bytes: Buffer) => string

let library: typeof Iconv | undefined

// Loaded on first use: most games are plain ASCII, and its tables slow the start.
function iconv(): typeof Iconv {
  return (library ??= createRequire(import.meta.url)('iconv-lite') as typeof Iconv)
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
