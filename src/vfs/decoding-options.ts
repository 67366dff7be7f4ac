/** Checks `--encoding` and `--palette`, and turns them into what the formats are given. */
import { readFile, stat } from 'node:fs/promises'
import type { DecodingOptions } from '../formats/format.js'
import { formats } from '../formats/index.js'
import { isKnownEncoding } from '../io/code-pages.js'
import { causeOf, RetroError } from '../io/errors.js'
import { readPaletteFile } from '../media/palette-files.js'
import type { Palette } from '../media/palette.js'
import type { Options } from './options.js'

const MAX_PALETTE_FILE_BYTES = 2 ** 28

async function readPalette(path: string): Promise<Palette> {
  const stats = await stat(path)
  const isReadable = stats.isFile() && stats.size <= MAX_PALETTE_FILE_BYTES
  const palette = isReadable && readPaletteFile(await readFile(path), path)
  if (!palette) throw new RetroError('EINVAL', 'it holds no palette')
  const origin = ['the file given by --palette', palette.origin].filter(Boolean).join(', ')
  return { ...palette, origin }
}

/** A value that names no palette file is a machine or an entry's id, which the formats look up. */
async function resolvePalette(option: string): Promise<DecodingOptions> {
  try {
    return { palette: await readPalette(option) }
  } catch (error) {
    const machines = formats.flatMap(format => format.machines ?? [])
    if (machines.includes(option.toLowerCase())) return { machine: option.toLowerCase() }
    if (formats.some(format => format.paletteIds?.test(option))) {
      return { palette: option.toUpperCase() }
    }
    const choices = `${machines.join(', ')}, an entry's id, an indexed PNG, or a JASC, GIMP, RIFF, ACT or bare RGB palette`
    throw new RetroError('EINVAL', `palette ${option}: ${causeOf(error)}; give ${choices}`)
  }
}

export async function decodingOptionsOf({ encoding, palette }: Options): Promise<DecodingOptions> {
  if (encoding !== undefined && !isKnownEncoding(encoding)) {
    throw new RetroError(
      'EINVAL',
      `unknown encoding ${encoding}; try a name such as cp437, cp866 or windows-1251`,
    )
  }
  return { encoding, ...(palette === undefined ? {} : await resolvePalette(palette)) }
}
