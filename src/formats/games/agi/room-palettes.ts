/** AGIPAL, a fan extension: `shake.screen(n)` with n from 100 to 109 loads the colours of PAL.n. */
import { unlessDamaged } from '../../../io/errors.js'
import { join } from '../../../io/fields.js'
import { times } from '../../../io/numbers.js'
import { readStart } from '../../../io/source.js'
import { type Palette, paletteFromBytes } from '../../../media/palette.js'
import { pngSibling } from '../../common/image-siblings.js'
import { swatchImage } from '../../common/swatch.js'
import type { FileEntry, Neighbours, Sibling } from '../../format.js'
import type { Program } from './program.js'

const NUMBERS = times(10, index => 100 + index)
const FILE_BYTES = 192
const HALF_BYTES = 8 * 3

export function paletteFilesIn(folder: Neighbours): Map<number, FileEntry> {
  return new Map(
    NUMBERS.flatMap(number => {
      const file = folder.find(`pal.${number}`)
      return file && file.bytes.size >= FILE_BYTES ? [[number, file] as const] : []
    }),
  )
}

/** Each half of the colours is there twice. */
async function readPalette({ bytes }: FileEntry): Promise<Palette> {
  const halves = await readStart(bytes, 3 * HALF_BYTES)
  return paletteFromBytes(join(halves.subarray(0, HALF_BYTES), halves.subarray(2 * HALF_BYTES)), 3)
}

export async function swatchSiblings(file: FileEntry): Promise<Sibling[]> {
  return pngSibling(swatchImage(16, () => readPalette(file)))
}

/** A picture has the number of its room, and takes the first palette that the room's logic loads. */
export async function roomPalette(
  room: number,
  files: ReadonlyMap<number, FileEntry>,
  program: Program,
): Promise<{ file: FileEntry; palette: Palette } | undefined> {
  const calls = files.size > 0 ? await program.callsIn(room) : []
  const load = calls.find(
    ({ opcode, values }) => opcode.name === 'shake.screen' && NUMBERS.includes(values[0]!),
  )
  const file = load && files.get(load.values[0]!)
  const palette = file && (await unlessDamaged(() => readPalette(file)))
  return (
    palette && {
      file,
      palette: { ...palette, origin: `from ${file.name}, guessed by the logic of the same number` },
    }
  )
}
