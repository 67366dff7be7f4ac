import { readFile, stat } from 'node:fs/promises'
import { causeOf, RetroError } from '../io/errors.js'
import type { Palette } from '../media/palette.js'
import { readPaletteFile } from '../media/palette-files.js'

/** A BLB id, or the name of a Cinématique background. */
const ENTRY_ID = /^([0-9a-f]{8}|[^/]+\.(pi1|neo))$/i
const LARGEST_FILE = 2 ** 28

/** Reads the file that `--palette` names. Anything else is an id, which the formats look up. */
export async function resolvePalette(option: string): Promise<Palette | string> {
  let cause = 'it holds no palette'
  try {
    const stats = await stat(option)
    const palette =
      stats.isFile() &&
      stats.size <= LARGEST_FILE &&
      readPaletteFile(await readFile(option), option)
    if (palette) {
      return {
        ...palette,
        origin: ['the file given by --palette', palette.origin].filter(Boolean).join(', '),
      }
    }
  } catch (error) {
    cause = causeOf(error)
  }
  if (ENTRY_ID.test(option)) return option.toUpperCase()
  throw new RetroError(
    'EINVAL',
    `palette ${option}: ${cause}; give an entry's id, an indexed PNG, or a JASC, GIMP, RIFF, ACT or bare RGB palette`,
  )
}
