/** IFF, PCX and VOC files. */
import { be16, be32, fixed, join, le16, le32 } from '../io/fields.js'
import { roundUp, times } from '../io/numbers.js'
import type { Rgb } from '../media/palette.js'
import { type Picture, planeOf, rowsOf, runsIn } from './picture.js'

export function writeForm(type: string, chunks: Record<string, Buffer>): Buffer {
  const body = join(
    type,
    Object.entries(chunks).map(([id, data]) =>
      join(id, be32(data.length), fixed(data, roundUp(data.length, 2))),
    ),
  )
  return join('FORM', be32(body.length), body)
}

function byteRun(row: Buffer): Buffer {
  return join(runsIn(row, 128).flatMap(({ length, value }) => [(257 - length) & 0xff, value]))
}

export interface IlbmOptions {
  planes?: number
  isPlanar?: boolean
  /** 1 is a mask that hides index 0, and 2 makes that index transparent. */
  masking?: number
  mode?: number
}

export function writeIlbm(
  picture: Picture,
  colours: readonly Rgb[],
  options: IlbmOptions = {},
): Buffer {
  const { isPlanar = true, planes = isPlanar ? 4 : 8, masking = 0, mode } = options
  const { width, height } = picture
  const planesOf = (row: Uint8Array): Buffer[] => [
    ...times(planes, plane => planeOf(row, plane)),
    ...(masking === 1 ? [planeOf(row.map(Math.sign), 0)] : []),
  ]
  const rows = rowsOf(picture).flatMap(row => (isPlanar ? planesOf(row) : Buffer.from(row)))
  return writeForm(isPlanar ? 'ILBM' : 'PBM ', {
    BMHD: join(be16(width, height, 0, 0), planes, masking, 1, 0, be16(0), 1, 1, be16(320, 200)),
    CMAP: join(colours.flat()),
    ...(mode !== undefined && { CAMG: be32(mode) }),
    BODY: join(rows.map(row => byteRun(fixed(row, roundUp(row.length, 2))))),
  })
}

/** The samples are signed. */
export function write8svx(channels: readonly Buffer[], rate: number, compression = 0): Buffer {
  return writeForm('8SVX', {
    VHDR: join(be32(channels[0]!.length, 0, 0), be16(rate), 1, compression, be32(0x10000)),
    ...(channels.length > 1 && { CHAN: be32(6) }),
    BODY: join([...channels]),
  })
}

/** With more than 16 colours it has a byte for each pixel, and otherwise four planes. */
export function writePcx(picture: Picture, colours: readonly Rgb[]): Buffer {
  const { width, height } = picture
  const isDeep = colours.length > 16
  const rows = rowsOf(picture).flatMap(row =>
    isDeep ? Buffer.from(row) : times(4, plane => planeOf(row, plane)),
  )
  const header = join(
    [0x0a, 5, 1, isDeep ? 8 : 1, le16(0, 0, width - 1, height - 1, 72, 72)],
    fixed(join(colours.slice(0, 16).flat()), 48),
    [0, isDeep ? 1 : 4, le16(rows[0]!.length, 1)],
  )
  return join(
    fixed(header, 128),
    rows.map(row => join(runsIn(row, 63).flatMap(({ length, value }) => [0xc0 + length, value]))),
    isDeep ? [12, fixed(join(colours.flat()), 768)] : [],
  )
}

export function writeVoc(blocks: readonly [type: number, content: Buffer][]): Buffer {
  return join(
    'Creative Voice File\x1a',
    le16(26, 0x010a, 0x1129),
    blocks.map(([type, content]) => join(le32(type + 256 * content.length), content)),
    0,
  )
}
