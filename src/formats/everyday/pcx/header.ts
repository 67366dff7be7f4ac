export const HEADER_BYTES = 128
const MAGIC = 0x0a
const VERSIONS = [0, 2, 3, 4, 5]
/** Writers round a row up, to at most this many bytes more. */
const MAX_PADDING = 8

export interface Header {
  width: number
  height: number
  /** For each pixel in each plane. */
  bits: number
  planes: number
  /** Of one row in one plane. */
  planeBytes: number
  isPacked: boolean
  /** Sixteen times red, green and blue. */
  colours: Buffer
}

export function headerIn(head: Buffer): Header {
  return {
    isPacked: head[2] === 1,
    bits: head[3]!,
    width: head.readUInt16LE(8) - head.readUInt16LE(4) + 1,
    height: head.readUInt16LE(10) - head.readUInt16LE(6) + 1,
    colours: head.subarray(16, 64),
    planes: head[65]!,
    planeBytes: head.readUInt16LE(66),
  }
}

/** The magic number is one byte, so every field has to make sense. */
export function problemWith(head: Buffer, fileSize: number): string | undefined {
  if (head[0] !== MAGIC || head.length <= HEADER_BYTES) return 'it lacks the header of a PCX'
  if (!VERSIONS.includes(head[1]!) || head[2]! > 1) return 'its version or its packing is unknown'
  const { width, height, bits, planes, planeBytes, isPacked } = headerIn(head)
  if (![1, 2, 4, 8].includes(bits) || planes < 1 || planes > 4) return 'its depth is unknown'
  const padding = planeBytes - Math.ceil((width * bits) / 8)
  if (width < 1 || height < 1 || padding < 0 || padding > MAX_PADDING) {
    return 'the length of its rows does not suit its size'
  }
  const isWhole = isPacked || HEADER_BYTES + planes * planeBytes * height <= fileSize
  return isWhole ? undefined : 'it is too short for a picture that is not packed'
}
