import { readFile, stat } from 'node:fs/promises'
import { causeOf, RetroError } from '../io/errors.js'
import { type Palette, paletteFromBytes } from '../media/palette.js'
import { paletteOfPng } from '../media/png.js'

/** A BLB id, or the name of a Cinématique background. */
const ENTRY_ID = /^([0-9a-f]{8}|[^/]+\.(pi1|neo))$/i
const LARGEST_FILE = 2 ** 28

function parsePalette(bytes: Buffer): Palette | undefined {
  const isTriples = bytes.length === 16 * 3 || bytes.length === 256 * 3
  return (
    paletteOfPng(bytes) ??
    (isTriples || bytes.length === 256 * 4 ? paletteFromBytes(bytes, isTriples ? 3 : 4) : undefined)
  )
}

/** Reads the file that `--palette` names. Anything else is an id, which the formats look up. */
export async function resolvePalette(option: string): Promise<Palette | string> {
  let cause = 'it holds no palette'
  try {
    const stats = await stat(option)
    const palette =
      stats.isFile() && stats.size <= LARGEST_FILE && parsePalette(await readFile(option))
    if (palette) return { ...palette, origin: 'the file given by --palette' }
  } catch (error) {
    cause = causeOf(error)
  }
  if (ENTRY_ID.test(option)) return option.toUpperCase()
  throw new RetroError(
    'EINVAL',
    `palette ${option}: ${cause}; give an entry's id, an indexed PNG, or a binary palette of 48, 768 or 1024 bytes`,
  )
}
