import { crypt, SIERRA_KEY } from '../formats/games/agi/cipher.js'
import { type Kind, KINDS } from '../formats/games/agi/layout.js'
import { be16, join, le16 } from '../io/fields.js'
import { startsOf, times } from '../io/numbers.js'
import { packLzw, packNibbles } from './compressors.js'
import { type Picture, rowsOf, runsIn } from './picture.js'

export interface AgiResource {
  kind: Kind
  number: number
  data: Buffer
  volume?: number
  /** Needs the long header of version 3. */
  packing?: 'lzw' | 'nibbles'
}

export interface AgiLayout {
  /** The name of version 3's one directory file. Without it there are version 2's four. */
  directory?: string
  volumePrefix?: string
  longHeaders?: boolean
}

export function writeAgi(
  resources: readonly AgiResource[],
  { directory, volumePrefix = '', longHeaders = directory !== undefined }: AgiLayout = {},
): Record<string, Buffer> {
  const files: Record<string, Buffer> = {}
  const locations = resources.map(({ data, volume = 0, packing }) => {
    const name = `${volumePrefix}VOL.${volume}`
    const before = files[name] ?? Buffer.alloc(0)
    const stored = packing ? { lzw: packLzw, nibbles: packNibbles }[packing](data) : data
    const sizes = longHeaders ? le16(data.length, stored.length) : le16(data.length)
    files[name] = join(
      before,
      0x12,
      0x34,
      volume | (packing === 'nibbles' ? 0x80 : 0),
      sizes,
      stored,
    )
    return join((volume << 4) | (before.length >> 16), be16(before.length & 0xffff))
  })
  const tables = KINDS.map(kind => {
    const rows: (Buffer | undefined)[] = []
    resources.forEach((resource, index) => {
      if (resource.kind === kind) rows[resource.number] = locations[index]
    })
    return join(Array.from(rows, row => row ?? '\xff\xff\xff'))
  })
  if (directory) {
    files[directory] = join(
      le16(
        ...startsOf(
          tables.map(table => table.length),
          8,
        ).slice(0, -1),
      ),
      tables,
    )
  } else {
    for (const [index, name] of ['LOGDIR', 'PICDIR', 'VIEWDIR', 'SNDDIR'].entries()) {
      files[name] = tables[index]!
    }
  }
  return files
}

export function writeLogic(
  code: Buffer,
  messages: readonly (string | Buffer)[],
  key = SIERRA_KEY,
): Buffer {
  const texts = messages.map(message => join(message, 0))
  const starts = startsOf(
    texts.map(text => text.length),
    2 + 2 * texts.length,
  )
  return join(
    le16(code.length),
    code,
    texts.length,
    le16(starts.at(-1)!, ...starts.slice(0, -1)),
    crypt(join(texts), key),
  )
}

/** A number in place of a loop mirrors the loop of that number. */
export function writeView(
  loops: readonly (readonly Picture[] | number)[],
  transparentIndex: number,
  description = '',
): Buffer {
  const bodies = loops.map((cels, loop) => {
    if (typeof cels === 'number') return Buffer.alloc(0)
    const flags = transparentIndex | (loops.includes(loop) ? 0x80 | (loop << 4) : 0)
    const encoded = cels.map(cel =>
      join(
        cel.width,
        cel.height,
        flags,
        rowsOf(cel).flatMap(row => [
          ...runsIn(row, 15).map(run => (run.value << 4) | run.length),
          0,
        ]),
      ),
    )
    return join(
      cels.length,
      le16(
        ...startsOf(
          encoded.map(cel => cel.length),
          1 + 2 * cels.length,
        ).slice(0, -1),
      ),
      encoded,
    )
  })
  const starts = startsOf(
    bodies.map(body => body.length),
    5 + 2 * loops.length,
  )
  const offsets = loops.map((cels, loop) => starts[typeof cels === 'number' ? cels : loop]!)
  return join(
    1,
    1,
    loops.length,
    le16(description ? starts.at(-1)! : 0, ...offsets),
    bodies,
    description && `${description}\0`,
  )
}

export interface AgiNote {
  ticks: number
  /** For the noise voice, its control bits. */
  divisor: number
  attenuation: number
}

export function writeSound(voices: readonly (readonly AgiNote[])[]): Buffer {
  const bodies = times(4, voice =>
    join(
      (voices[voice] ?? []).flatMap(({ ticks, divisor, attenuation }) => [
        le16(ticks),
        divisor >> 4,
        0x80 | (divisor & 15),
        0x90 | attenuation,
      ]),
      le16(0xffff),
    ),
  )
  return join(
    le16(
      ...startsOf(
        bodies.map(body => body.length),
        8,
      ).slice(0, -1),
    ),
    bodies,
  )
}

export function writeWords(groups: Record<string, number>): Buffer {
  const words = Object.keys(groups).sort()
  const entries = words.map((word, index) => {
    const previous = words[index - 1] ?? ''
    let shared = 0
    while (word[shared] === previous[shared]) shared++
    const characters = [...join(word.slice(shared))].map(
      (code, at) => code ^ (shared + at === word.length - 1 ? 0xff : 0x7f),
    )
    return join(shared, characters, be16(groups[word]!))
  })
  const starts = startsOf(
    entries.map(entry => entry.length),
    52,
  )
  const offsets = times(
    26,
    letter => starts[words.findIndex(word => word.charCodeAt(0) === 0x61 + letter)] ?? 0,
  )
  return join(be16(...offsets), entries, 0)
}

export function writeInventory(
  items: readonly [name: string, room: number][],
  { key = SIERRA_KEY, isAmiga = false } = {},
): Buffer {
  const pad = isAmiga ? [0] : []
  const tableBytes = items.length * (3 + pad.length)
  const starts = startsOf(
    items.map(([name]) => name.length + 1),
    tableBytes,
  )
  const table = items.flatMap(([, room], index) => [le16(starts[index]!), room, ...pad])
  return crypt(
    join(
      le16(tableBytes),
      16,
      pad,
      table,
      items.flatMap(([name]) => [name, 0]),
    ),
    key,
  )
}
