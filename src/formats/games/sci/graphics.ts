/** Which kind of graphics a game has. */
import { unlessDamaged } from '../../../io/errors.js'
import { once } from '../../../io/memo.js'
import { bigEndian, type ByteReader, littleEndian } from '../../../io/reader.js'
import type { MaybePromise } from '../../../io/tasks.js'
import type { Palette } from '../../../media/palette.js'
import type { FileEntry } from '../../format.js'
import { type Cel, operandCount, readCel } from './cel.js'
import { BLANK_PALETTE, laidOver } from './palette.js'
import type { Resources } from './resources.js'
import { payloadOf, Type } from './types.js'

export const VGA_FLAG = 0x80
const MAIN_PALETTE = 999
const VIEWS_TO_TRY = 16
/** Fewer rows could fit the Amiga's coding by chance. */
const TELLING_ROWS = 10

export interface Graphics {
  kind: 'ega' | 'vga' | '1.1'
  /** In an EGA game with map A, a cel in a picture is drawn whatever the priority. */
  celsIgnorePriority: boolean
  /** The colours that every palette is laid over. */
  base(): Promise<Palette>
  /** Where those are not in the game's own volumes. */
  dependsOn: readonly FileEntry[]
}

/** Whether a cel's runs, with lengths as `lengthOf` reads them, end exactly with each `stretch` of its pixels. */
function runsFit(
  view: Buffer,
  cel: Cel,
  stretch: number,
  lengthOf: (reader: ByteReader) => number,
): boolean {
  const reader = littleEndian(view, cel.offset)
  for (let done = 0; done < cel.width * cel.height; done += stretch) {
    let length = 0
    while (length < stretch && reader.remaining > 0) length += lengthOf(reader)
    if (length !== stretch) return false
  }
  return true
}

function pcLength(reader: ByteReader, isVga: boolean): number {
  const byte = reader.u8()
  if (!isVga) return byte >> 4
  reader.skip(Math.min(operandCount(byte), reader.remaining))
  return byte < 0x80 ? byte : byte & 0x3f
}

/** The Amiga has a run's length in the low three bits, or with 64 colours in the high two. Without one, it is a gap. */
function amigaLength(byte: number, isDeep: boolean): number {
  return isDeep ? byte >> 6 || byte & 0x3f : byte & 7 || byte >> 3
}

/** Whether the runs of a view's first cel are the Amiga's and not the PC's. A cel that is too small does not tell. */
function hasAmigaRuns(view: Buffer): boolean | undefined {
  const loopOffset = littleEndian(view, 8).u16()
  const isVga = (view[1]! & VGA_FLAG) !== 0
  const cel = readCel(view, littleEndian(view, loopOffset + 4).u16(), 'runs', 8)
  if (cel.height < TELLING_ROWS || cel.width === 0) return undefined
  const forPc = { ...cel, offset: cel.offset - (isVga ? 0 : 1) }
  if (runsFit(view, forPc, cel.width * cel.height, reader => pcLength(reader, isVga))) return false
  return runsFit(view, cel, cel.width, reader => amigaLength(reader.u8(), isVga)) || undefined
}

/** A first loop usually follows the table of loops. On the Macintosh, the offset that says so is big-endian. */
async function isForeignView(view: Buffer): Promise<boolean | undefined> {
  const byRuns = await unlessDamaged(() => hasAmigaRuns(view))
  if (byRuns !== undefined) return byRuns
  return bigEndian(view, 8).u16() === 8 + 2 * view[0]! ? true : undefined
}

/** The first answer that one of the lowest-numbered views gives. */
async function askViews(
  resources: Resources,
  ask: (view: Buffer) => MaybePromise<boolean | undefined>,
): Promise<boolean> {
  for (const view of resources.ofType(Type.view).slice(0, VIEWS_TO_TRY)) {
    const answer = await unlessDamaged(async () => ask(await payloadOf(view)))
    if (answer !== undefined) return answer
  }
  return false
}

/** There are none for the SCI1 games of the Amiga and the Macintosh, whose graphics are other formats. */
export async function graphicsOf(resources: Resources): Promise<Graphics | undefined> {
  const { isExact, isLate } = resources.packing
  if (isLate && !isExact && (await askViews(resources, isForeignView))) return undefined
  const isVga =
    !isExact && (await askViews(resources, view => (littleEndian(view, 1).u8() & VGA_FLAG) !== 0))
  const plainKind = isVga ? 'vga' : 'ega'
  const kind = isExact ? '1.1' : plainKind
  const main = resources.find(Type.palette, MAIN_PALETTE)
  return {
    kind,
    celsIgnorePriority: kind === 'ega' && resources.layout === 'A',
    base: once(async () =>
      laidOver(
        BLANK_PALETTE,
        (main && (await unlessDamaged(() => payloadOf(main)))) ?? Buffer.alloc(0),
      ),
    ),
    dependsOn: main?.dependsOn ?? [],
  }
}
