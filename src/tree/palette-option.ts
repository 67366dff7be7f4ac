import { readFile, stat } from 'node:fs/promises'
import type { Context } from '../formats/format.js'
import { formats } from '../formats/index.js'
import { causeOf, RetroError } from '../io/errors.js'
import { readPaletteFile } from '../media/palette-files.js'

/** A BLB id, or the name of a Cinématique background. */
const ENTRY_ID = /^([0-9a-f]{8}|[^/]+\.(pi1|neo))$/i
const LARGEST_FILE = 2 ** 28

/** Reads the file that `--palette` names. Anything else is a machine or an id, which the formats look up. */
export async function resolvePalette(
  option: string,
): Promise<Pick<Context, 'palette' | 'machine'>> {
  let cause = 'it holds no palette'
  try {
    const stats = await stat(option)
    const palette =
      stats.isFile() &&
      stats.size <= LARGEST_FILE &&
      readPaletteFile(await readFile(option), option)
    const origin = ['the file given by --palette', palette && palette.origin]
      .filter(Boolean)
      .join(', ')
    if (palette) return { palette: { ...palette, origin } }
  } catch (error) {
    cause = causeOf(error)
  }
  const machines = formats.flatMap(format => format.machines ?? [])
  if (machines.includes(option.toLowerCase())) return { machine: option.toLowerCase() }
  if (ENTRY_ID.test(option)) return { palette: option.toUpperCase() }
  throw new RetroError(
    'EINVAL',
    `palette ${option}: ${cause}; give ${machines.join(', ')}, an entry's id, an indexed PNG, or a JASC, GIMP, RIFF, ACT or bare RGB palette`,
  )
}
