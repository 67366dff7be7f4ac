import { MARK_OF_256_COLOURS } from '../formats/games/cine/background.js'
import { HEADER_BYTES, NAME_BYTES, RECORD_BYTES } from '../formats/games/cine/part.js'
import { STRIP_HEADER_BYTES } from '../formats/games/cine/sprites.js'
import { PACKED_MAGIC } from '../formats/games/cine/volume-index.js'
import { be16, be32, fixed, join } from '../io/fields.js'
import { roundUp, startsOf, times } from '../io/numbers.js'
import type { Rgb } from '../media/palette.js'
import { packDelphine } from './compressors.js'
import { colourWords, type Picture, planeOf } from './picture.js'

/** As in the games, an entry is stored if packing gains nothing, and a packed size is made even. */
export function writePart(files: Record<string, Buffer>): Buffer {
  const entries = Object.entries(files).map(([name, data]) => {
    const packed = packDelphine(data)
    return packed.length < data.length
      ? { name, payload: packed, size: roundUp(data.length, 2) }
      : { name, payload: data, size: data.length }
  })
  const offsets = startsOf(
    entries.map(entry => entry.payload.length),
    HEADER_BYTES + entries.length * RECORD_BYTES,
  )
  const records = entries.flatMap(({ name, payload, size }, index) => [
    fixed(name, NAME_BYTES),
    be32(offsets[index]!, payload.length, size, 0),
  ])
  return join(
    be16(entries.length, RECORD_BYTES),
    records,
    entries.map(entry => entry.payload),
  )
}

export function writeVolumeIndex(
  parts: Record<string, readonly string[]>,
  { packed = false, nameBytes = 13 } = {},
): Buffer {
  const field = (name: string): Buffer => {
    const [base = '', extension = ''] = name.split('.')
    return fixed(nameBytes === 11 ? base.padEnd(8) + extension.padEnd(3) : name, nameBytes)
  }
  const lists = Object.entries(parts).map(([name, entries]) => ({
    name,
    list: join(entries.map(field)),
  }))
  const body = join(
    be16(lists.length, 20),
    lists.flatMap(({ name, list }) => [fixed(name, 14), be16(1), be32(list.length)]),
    lists.flatMap(({ list }) => [be32(list.length), list]),
  )
  if (!packed) return body
  const stream = packDelphine(body)
  const payload = stream.length === body.length ? body : stream
  return join(PACKED_MAGIC, 0, be32(body.length, payload.length), payload)
}

function interleave({ pixels }: Picture, planes: number): Buffer {
  return join(
    times(pixels.length / 16, group =>
      times(planes, plane => planeOf(pixels.subarray(group * 16, group * 16 + 16), plane)),
    ).flat(),
  )
}

/** More than 16 colours make it Operation Stealth's VGA kind. */
export function writePi1(picture: Picture, colours: readonly Rgb[]): Buffer {
  if (colours.length > 16) {
    return join(be16(MARK_OF_256_COLOURS), fixed(join(colours.flat()), 768), picture.pixels)
  }
  return join(be16(0, ...colourWords(colours, 16, 3)), interleave(picture, 4))
}

export function writeNeo(picture: Picture, colours: readonly Rgb[]): Buffer {
  return join(fixed(be16(0, 0, ...colourWords(colours, 16, 3)), 128), interleave(picture, 4))
}

/** `type` is that of a SET frame: 1 a mask, 4 and 8 planes, 5 nibbles with a table. */
function encodeSprite(picture: Picture, type: number): { rowBytes: number; data: Buffer } {
  const { width, pixels } = picture
  if (type === 1) return { rowBytes: width / 8, data: planeOf(pixels, 0) }
  if (type !== 5) return { rowBytes: (width * type) / 8, data: interleave(picture, type) }
  const table = [...new Set(pixels)]
  const pairs = times(
    pixels.length / 2,
    at => (table.indexOf(pixels[2 * at]!) << 4) | table.indexOf(pixels[2 * at + 1]!),
  )
  return { rowBytes: width / 2, data: join(fixed(join(table), 16), pairs) }
}

/** ANI, ANM and MSK. */
export function writeStrip(frames: readonly Picture[], { isMask = false } = {}): Buffer {
  const encoded = frames.map(frame => encodeSprite(frame, isMask ? 1 : 4))
  const header = be16(0, 0, encoded[0]!.rowBytes, frames[0]!.height, 0, 0, 0, frames.length)
  return join(
    fixed(header, STRIP_HEADER_BYTES),
    encoded.map(frame => frame.data),
  )
}

export function writeSet(frames: readonly [picture: Picture, type: number][]): Buffer {
  const encoded = frames.map(([picture, type]) => encodeSprite(picture, type))
  const starts = startsOf(encoded.map(frame => frame.data.length))
  const records = frames.flatMap(([{ height }, type], index) => [
    be32(starts[index]!),
    be16(encoded[index]!.rowBytes, height, type, 0, 0, 0),
  ])
  return join(
    'SET\0',
    be16(frames.length),
    records,
    encoded.map(frame => frame.data),
  )
}

export function writeMessages(messages: readonly string[]): Buffer {
  const texts = messages.map(message => join(message && `${message}\0`))
  return join(be16(texts.length, ...texts.map(text => text.length)), texts)
}

export function writeObjects(objects: readonly { name: string; x: number; y: number }[]): Buffer {
  return join(
    be16(objects.length, 32),
    objects.flatMap(({ name, x, y }) => [be16(x, y, 0, 0, 0), fixed(name, 20), be16(0)]),
  )
}

/** PRC, or REL if each script has its three keys. */
export function writeScripts(scripts: readonly { body: Buffer; keys?: number[] }[]): Buffer {
  return join(
    be16(scripts.length),
    scripts.map(({ body, keys = [] }) => be16(body.length, ...keys)),
    scripts.map(script => script.body),
  )
}

export function writeFont(glyphs: readonly Picture[]): Buffer {
  return join(
    be16(8, 8 * glyphs.length),
    glyphs.map(glyph => interleave(glyph, 4)),
  )
}

export interface ModuleOptions {
  /** Makes it a DOS module. */
  tempo?: number
  /** Makes it a standard SoundFX file, which holds its sample. */
  sample?: Buffer
  /** The start and length of the instrument's loop, in words. */
  loop?: [number, number]
}

/** A module of one instrument and one pattern. Each row is a period for the first channel, or the words of its cells. */
export function writeModule(
  instrument: string,
  rows: readonly (number | number[])[],
  { tempo, sample, loop = [0, 0] }: ModuleOptions = {},
): Buffer {
  const instruments = fixed(
    join(fixed(instrument, 22), be16(sample ? sample.length / 2 : 1000), 0, 64, be16(...loop)),
    15 * 30,
  )
  const cells = rows.map(row => fixed(be16(...(typeof row === 'number' ? [row, 0x1000] : row)), 16))
  return join(
    sample ? fixed(be32(sample.length), 15 * 4) : [],
    fixed(tempo === undefined ? join('SONG', be16(14_565)) : 80, 20),
    instruments,
    fixed(join(1, tempo ?? 0), 130),
    fixed(join(cells), 1024),
    sample ?? [],
  )
}
