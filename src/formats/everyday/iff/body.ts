/** The pixels of an ILBM or a PBM. */
import { type Bytes, damaged } from '../../../plugin/index.js'
import { addPlane } from '../planes.js'

const NO_OPERATION = 128

interface Layout {
  width: number
  height: number
  planes: number
  /** An ILBM has a row for each plane, and a PBM a byte for each pixel. */
  isPlanar: boolean
  hasMask: boolean
  isPacked: boolean
}

export interface Body {
  pixels: Uint8Array
  /** 1 for each pixel that is shown. */
  mask?: Uint8Array
}

/** ByteRun1, up to `size` bytes. Some writers let a run go on into the next row. */
function unpack(packed: Buffer, size: number): Buffer {
  const bytes = Buffer.alloc(size)
  let length = 0
  for (let at = 0; at + 1 < packed.length && length < size;) {
    const control = packed[at++]!
    if (control < NO_OPERATION) {
      length += packed.copy(bytes, length, at, at + control + 1)
      at += control + 1
    } else if (control > NO_OPERATION) {
      const end = Math.min(size, length + 257 - control)
      bytes.fill(packed[at++]!, length, end)
      length = end
    }
  }
  return bytes.subarray(0, length)
}

export async function readBody(chunk: Bytes, layout: Layout): Promise<Body> {
  const { width, height, planes, isPlanar, hasMask, isPacked } = layout
  const planeBytes = 2 * Math.ceil(width / 16)
  let rowBytes = isPlanar ? planeBytes * (planes + Number(hasMask)) : width + (width % 2)
  const stored = await chunk.read(0, chunk.size)
  const bytes = isPacked ? unpack(stored, rowBytes * height) : stored
  // Some writers do not pad a PBM's rows.
  if (!isPlanar && bytes.length === width * height) rowBytes = width
  if (bytes.length < rowBytes * height) {
    throw damaged(`its picture ends after ${Math.floor(bytes.length / rowBytes)} of ${height} rows`)
  }

  const pixels = new Uint8Array(width * height)
  const mask = hasMask ? new Uint8Array(width * height) : undefined
  for (let y = 0; y < height; y++) {
    const stored = bytes.subarray(y * rowBytes)
    const row = pixels.subarray(y * width, (y + 1) * width)
    if (!isPlanar) row.set(stored.subarray(0, width))
    for (let plane = 0; isPlanar && plane < planes; plane++) {
      addPlane(row, stored.subarray(plane * planeBytes), plane)
    }
    if (mask) {
      addPlane(mask.subarray(y * width, (y + 1) * width), stored.subarray(planes * planeBytes), 0)
    }
  }
  return { pixels, mask }
}
