/** Reads the frames of one of our uncompressed AVI files from a server, by range. No browser plays them itself. */

const HEAD_BYTES = 1024
const INDEX_ENTRY_BYTES = 16
const CHUNK_HEADER_BYTES = 8

export async function fetchRange(
  url: string,
  start: number,
  length: number,
  signal?: AbortSignal,
): Promise<DataView> {
  const headers = { Range: `bytes=${start}-${start + length - 1}` }
  const response = await fetch(url, { headers, signal, cache: 'no-store' })
  if (response.status === 206) return new DataView(await response.arrayBuffer())
  if (!response.ok) throw new Error(await response.text())
  await response.body?.cancel()
  throw new Error('This server gives no part of a file.')
}

const idAt = (data: DataView, at: number): string =>
  String.fromCharCode(...new Uint8Array(data.buffer, at, 4))

/** Where the content of the first chunk of that name starts. The headers have only numbers before those that are asked for. */
function contentOf(head: DataView, id: string): number {
  for (let at = 0; at + CHUNK_HEADER_BYTES < head.byteLength; at += 2) {
    if (idAt(head, at) === id) return at + CHUNK_HEADER_BYTES
  }
  throw new Error(`The video has no ${id} chunk.`)
}

export class Avi {
  private constructor(
    private readonly url: string,
    readonly width: number,
    readonly height: number,
    readonly frameSeconds: number,
    /** Width by height, as it is meant to be seen. */
    readonly aspect: number,
    /** Where each frame's pixels start. */
    private readonly offsets: readonly number[],
    private readonly signal: AbortSignal,
  ) {}

  /** The file has its headers, a chunk of padding, the frames, and their index. */
  static async open(url: string, signal: AbortSignal): Promise<Avi> {
    const head = await fetchRange(url, 0, HEAD_BYTES, signal)
    const field = (id: string, offset: number): number =>
      head.getUint32(contentOf(head, id) + offset, true)
    const movie = contentOf(head, 'JUNK') + field('JUNK', -4) + CHUNK_HEADER_BYTES
    const movieSize = (await fetchRange(url, movie - 4, 4, signal)).getUint32(0, true)
    const indexStart = movie + movieSize + CHUNK_HEADER_BYTES
    const fileSize = CHUNK_HEADER_BYTES + head.getUint32(4, true)
    const index = await fetchRange(url, indexStart, fileSize - indexStart, signal)
    const offsets: number[] = []
    for (let at = 0; at < index.byteLength; at += INDEX_ENTRY_BYTES) {
      if (idAt(index, at) === '00db') {
        offsets.push(movie + index.getUint32(at + 8, true) + CHUNK_HEADER_BYTES)
      }
    }
    const shape = field('vprp', 20)
    const aspect = (shape >>> 16) / (shape & 0xffff)
    return new Avi(
      url,
      field('strf', 4),
      field('strf', 8),
      field('strh', 20) / field('strh', 24),
      aspect,
      offsets,
      signal,
    )
  }

  get frameCount(): number {
    return this.offsets.length
  }

  /** Rows run from the bottom up, with blue first, and are padded to four bytes. */
  async frame(index: number): Promise<ImageData> {
    const { width, height } = this
    const rowBytes = 4 * Math.ceil((3 * width) / 4)
    const bytes = new Uint8Array(
      (await fetchRange(this.url, this.offsets[index]!, rowBytes * height, this.signal)).buffer,
    )
    const image = new ImageData(width, height)
    const { data } = image
    for (let y = 0, to = 0; y < height; y++) {
      for (let x = 0, from = (height - 1 - y) * rowBytes; x < width; x++, from += 3) {
        data[to++] = bytes[from + 2]!
        data[to++] = bytes[from + 1]!
        data[to++] = bytes[from]!
        data[to++] = 255
      }
    }
    return image
  }
}
