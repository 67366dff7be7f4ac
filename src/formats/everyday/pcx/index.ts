/** ZSoft's PC Paintbrush pictures. */
import { damaged, type File, type Format, type Host, type Raster } from '../../../plugin/index.js'
import { addPlane } from '../planes.js'
import { type Header, HEADER_BYTES, headerIn, problemWith } from './header.js'
import { paletteOf } from './palette.js'

const RUN = 0xc0

/** Gives the rows, and what follows them. Some writers let a run go on into the next row. */
function unpack(data: Buffer, size: number): { rows: Buffer; rest: Buffer } {
  const rows = Buffer.alloc(size)
  let length = 0
  let at = 0
  while (length < size && at < data.length) {
    const byte = data[at++]!
    if (byte < RUN) rows[length++] = byte
    else if (at < data.length) {
      const end = Math.min(size, length + byte - RUN)
      rows.fill(data[at++]!, length, end)
      length = end
    }
  }
  return { rows: rows.subarray(0, length), rest: data.subarray(at) }
}

function fillRow(row: Uint8Array, stored: Buffer, { bits, planes, planeBytes }: Header): void {
  if (bits === 1) {
    for (let plane = 0; plane < planes; plane++) {
      addPlane(row, stored.subarray(plane * planeBytes), plane)
    }
    return
  }
  for (let x = 0, bit = 0; x < row.length; x++, bit += bits) {
    row[x] = (stored[bit >> 3]! >> (8 - bits - (bit & 7))) & ((1 << bits) - 1)
  }
}

async function draw(file: File, header: Header, host: Host): Promise<Raster> {
  const { width, height, planes, planeBytes, isPacked } = header
  const rowBytes = planes * planeBytes
  const size = rowBytes * height
  const data = await file.read(HEADER_BYTES, file.size - HEADER_BYTES)
  const { rows, rest } = isPacked ? unpack(data, size) : { rows: data, rest: data.subarray(size) }
  if (rows.length < size) {
    throw damaged(`its picture ends after ${Math.floor(rows.length / rowBytes)} of ${height} rows`)
  }
  const pixels = new Uint8Array(width * height)
  for (let y = 0; y < height; y++) {
    fillRow(pixels.subarray(y * width, (y + 1) * width), rows.subarray(y * rowBytes), header)
  }
  return { pixels, palette: paletteOf(header, rest, host) }
}

export const pcx: Format = {
  apiVersion: 1,
  name: 'pcx',
  title: 'a PCX picture',
  probe(file, head) {
    const reason = problemWith(head, file.size)
    return { score: reason ? 0 : 30, reason }
  },
  async open(file, host) {
    const header = headerIn(await file.read(0, HEADER_BYTES))
    const { width, height, bits, planes } = header
    if (bits > 1 && planes > 1) {
      const variant = bits === 8 ? 'in true colour' : `of ${planes} planes of ${bits} bits`
      host.warn(`it is a PCX picture ${variant}, which is not read`)
      return []
    }
    return [{ suffix: '.png', image: { width, height, draw: () => draw(file, header, host) } }]
  },
}
