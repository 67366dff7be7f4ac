/** The payloads of an SCI game's resources. In a view, index 0 is transparent. */
import { END_OF_STREAM } from '../formats/games/sci/events.js'
import { Op } from '../formats/games/sci/opcodes.js'
import { VGA_FLAG } from '../formats/games/sci/graphics.js'
import { WHITE } from '../formats/games/sci/palette.js'
import { SOL_MAGIC } from '../formats/games/sci/sol.js'
import { be16, fixed, join, le16, le32 } from '../io/fields.js'
import { startsOf, sum, times } from '../io/numbers.js'
import type { Rgb } from '../media/palette.js'
import { type Picture, planeOf, rowsOf, runsIn } from './picture.js'

/** A loop is its cels, or the number of the loop that it mirrors. */
export type SciLoop = readonly Picture[] | number

/** The control bytes and the operands of a VGA cel's runs. */
function runsOf({ pixels }: Picture, transparentIndex: number): Buffer[][] {
  return runsIn(pixels, 0x3f).map(({ length, value }) =>
    value === transparentIndex ? [join(0xc0 + length), join()] : [join(0x80 + length), join(value)],
  )
}

const celHeader = ({ width, height }: Picture): Buffer => join(le16(width, height), 0, 0, 0)

/** `extra` is 1 for the cels that have a spare byte after their header. */
export function writeEgaCel(picture: Picture, extra = 0): Buffer {
  return join(
    celHeader(picture),
    Buffer.alloc(extra),
    runsIn(picture.pixels, 15).map(run => 16 * run.length + run.value),
  )
}

export function writeVgaCel(picture: Picture): Buffer {
  return join(celHeader(picture), 0, runsOf(picture, 0).flat())
}

function usedColours(colours: readonly Rgb[]): Buffer {
  return fixed(join(colours.flatMap(colour => [1, ...colour])), 1024)
}

export function writeOldPalette(colours: readonly Rgb[]): Buffer {
  return join(
    times(256, index => index),
    le32(0),
    usedColours(colours),
  )
}

export function writeNewPalette(colours: readonly Rgb[], first = 0): Buffer {
  return join(fixed(14, 25), first, 0, 0, 0, le16(colours.length), 0, 1, le32(0), colours.flat())
}

/** An EGA view, or with colours a VGA one. */
export function writeSciView(loops: readonly SciLoop[], colours?: readonly Rgb[]): Buffer {
  const body: Buffer[] = []
  const offsets: number[] = []
  let end = 8 + 2 * loops.length
  for (const loop of loops) {
    offsets.push(typeof loop === 'number' ? offsets[loop]! : end)
    if (typeof loop === 'number') continue
    const cels = loop.map(cel => (colours ? writeVgaCel(cel) : writeEgaCel(cel)))
    const starts = startsOf(
      cels.map(cel => cel.length),
      end + 4 + 2 * cels.length,
    )
    end = starts.pop()!
    body.push(join(le16(cels.length, 0, ...starts), cels))
  }
  const mirrors = sum(loops.map((loop, index) => (typeof loop === 'number' ? 1 << index : 0)))
  const header = join(
    loops.length,
    colours ? VGA_FLAG : 0,
    le16(mirrors, 0, colours ? end + 3 : 0, ...offsets),
  )
  return join(header, body, colours ? join('PAL', writeOldPalette(colours)) : [])
}

/** The records of SCI1.1 cels, and then their data. `start` is where the first record lies. */
function celsOf11(pictures: readonly Picture[], start: number, transparentIndex: number): Buffer {
  const streams = pictures.flatMap(picture =>
    [0, 1].map(part => join(runsOf(picture, transparentIndex).map(run => run[part]!))),
  )
  const offsets = startsOf(
    streams.map(stream => stream.length),
    start + 36 * pictures.length,
  )
  const records = pictures.map(({ width, height }, index) =>
    join(
      le16(width, height, 0, 0),
      fixed(transparentIndex, 16),
      le32(offsets[2 * index]!, offsets[2 * index + 1]!, 0),
    ),
  )
  return join(records, streams)
}

export function writeView11(loops: readonly SciLoop[], colours: readonly Rgb[]): Buffer {
  const own = loops.map(loop => (typeof loop === 'number' ? [] : loop))
  const start = 18 + 16 * loops.length
  const firsts = startsOf(
    own.map(cels => 36 * cels.length),
    start,
  )
  const records = loops.map((loop, index) =>
    join(
      typeof loop === 'number' ? loop : 0xff,
      0,
      fixed(own[index]!.length, 10),
      le32(firsts[index]!),
    ),
  )
  const cels = celsOf11(own.flat(), start, 0)
  return join(
    le16(16),
    fixed(loops.length, 6),
    le32(start + cels.length),
    16,
    fixed(36, 5),
    records,
    cels,
    writeNewPalette(colours),
  )
}

export function writePicture11(picture: Picture, colours: readonly Rgb[], opcodes: Buffer): Buffer {
  const cel = celsOf11([picture], 40, WHITE)
  const palette = writeNewPalette(colours)
  const paletteOffset = 40 + cel.length
  return join(
    le16(38, 0),
    fixed(1, 12),
    le32(paletteOffset + palette.length, 0, 0, paletteOffset, 40, 0),
    cel,
    palette,
    opcodes,
  )
}

export function sciPoint(x: number, y: number): Buffer {
  return join(((x >> 8) << 4) | (y >> 8), x & 0xff, y & 0xff)
}

/** What method 3 packs for a view of one loop of one cel, and the size that it is rebuilt to. */
export function splitView(
  picture: Picture,
  colours: readonly Rgb[],
): { data: Buffer; size: number } {
  const whole = writeSciView([[picture]], colours)
  const runs = runsOf(picture, 0)
  const head = join(
    1,
    1,
    whole.subarray(2, 8),
    le16(1),
    1,
    celHeader(picture),
    usedColours(colours),
  )
  const data = join(
    le16(head.length),
    head,
    le16(join(runs.flat()).length),
    runs.map(run => run[0]!),
    runs.map(run => run[1]!),
  )
  return { data, size: whole.length }
}

/** The same for method 4, and a picture that is a palette and one cel. */
export function splitPicture(
  picture: Picture,
  colours: readonly Rgb[],
): { data: Buffer; size: number } {
  const [controls, operands] = [0, 1].map(part =>
    join(runsOf(picture, 0).map(run => run[part]!)),
  ) as [Buffer, Buffer]
  const wovenBytes = controls.length + operands.length
  const data = join(
    le16(wovenBytes, 1286, operands.length),
    celHeader(picture),
    usedColours(colours),
    Op.end,
    operands,
    controls,
  )
  return { data, size: 1286 + 15 + wovenBytes + 1 }
}

export function writeSciFont(glyphs: readonly Picture[]): Buffer {
  const parts = glyphs.map(glyph =>
    join(
      glyph.width,
      glyph.height,
      rowsOf(glyph).map(row => planeOf(row, 0)),
    ),
  )
  const starts = startsOf(
    parts.map(part => part.length),
    6 + 2 * glyphs.length,
  )
  return join(le16(0, glyphs.length, 8, ...starts.slice(0, -1)), parts)
}

/** Of 16 by 16 pixels, with indices up to 3. */
export function writeSciCursor({ pixels }: Picture): Buffer {
  return join(le32(0), planeOf(pixels, 1).swap16(), planeOf(pixels, 0).swap16())
}

export const writeSciText = (texts: readonly string[]): Buffer =>
  join(texts.map(text => `${text}\0`))

export function writeSciScript(texts: readonly string[]): Buffer {
  const strings = writeSciText(texts)
  return join(le16(2, 6, 0x48, 5, 4 + strings.length), strings, le16(0))
}

export function writeSciHeap(texts: readonly string[]): Buffer {
  const body = join(le16(1, 0, 0x1234, 3, 0, 0), writeSciText(texts))
  return join(le16(2 + body.length), body, le16(0))
}

/** Of version 4. Each has the next noun, verb 1, condition 0 and sequence 1. */
export function writeSciMessages(texts: readonly string[]): Buffer {
  const starts = startsOf(
    texts.map(text => text.length + 1),
    10 + 11 * texts.length,
  )
  const records = texts.map((_, index) =>
    join(index + 1, 1, 0, 1, 99, le16(starts[index]!), le32(0)),
  )
  return join(le32(4000), le16(0, 0, texts.length), records, writeSciText(texts))
}

/** Vocab 0, in which each word is a noun and a group of its own. */
export function writeSciWords(words: readonly string[]): Buffer {
  const entries = words.map((word, index) =>
    join(0, word.slice(0, -1), word.charCodeAt(word.length - 1) | 0x80, 0x10, be16(index + 1)),
  )
  return join(fixed(52, 52), entries)
}

/** The events of a tune on channel 0, with a fifth of a second for each key. */
export function sciEvents(keys: readonly number[]): Buffer {
  return join(
    0,
    0xc0,
    11,
    keys.flatMap(key => [0, 0x90, key, 100, 12, key, 0]),
    0,
    END_OF_STREAM,
  )
}

export function writeOldSound(events: Buffer, samples?: Buffer): Buffer {
  const sample = samples
    ? [fixed(join(Buffer.alloc(14), le16(8000)), 32), fixed(le16(samples.length), 12), samples]
    : []
  return join(samples ? 2 : 0, fixed(join(1, 1), 32), events, sample)
}

/** One device of General MIDI, with a channel of events and one of samples. */
export function writeNewSound(events: Buffer, samples: Buffer): Buffer {
  const sample = join(0xfe, 0, le16(8000, samples.length, 0, samples.length), samples)
  return join(
    7,
    le16(0, 15, 2 + events.length, 0, 17 + events.length, sample.length),
    0xff,
    0xff,
    0,
    1,
    events,
    sample,
  )
}

export function writeSol(data: Buffer, rate: number, flags = 0): Buffer {
  return join(0x8d, 11, SOL_MAGIC, le16(rate), flags, le32(data.length), data)
}

/** A map of speech with running offsets. Its recordings speak the messages of `writeSciMessages`. */
export function writeSpeechMap(recordings: readonly Buffer[], start = 0): Buffer {
  const entries = recordings.map((_, index) =>
    join(index + 1, 1, 0, 1, le32(recordings[index - 1]?.length ?? 0).subarray(0, 3)),
  )
  return join(le32(start), entries, Buffer.alloc(11, 0xff))
}
