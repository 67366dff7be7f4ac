/** The chunks of a FORM. */
import { type Bytes, damaged, type File, slice } from '../../../plugin/index.js'

const MAX_CHUNKS = 10_000
const FORM_HEADER_BYTES = 12
const CHUNK_HEADER_BYTES = 8
const CHUNK_ID = /^[ -~]{4}/

export interface Chunk extends Bytes {
  /** How many of its stated bytes lie past the end of the file. */
  missing: number
}

export interface Form {
  type: string
  /** The first of each name. */
  chunks: Map<string, Chunk>
  /** The file is shorter than it says. */
  isCut: boolean
}

/** Writers often get the FORM's own size wrong, so the chunks are followed until the BODY. */
export async function readForm(file: File): Promise<Form> {
  const header = await file.read(0, FORM_HEADER_BYTES)
  const end = CHUNK_HEADER_BYTES + header.readUInt32BE(4)
  const chunks = new Map<string, Chunk>()
  let at = FORM_HEADER_BYTES
  for (let count = 1; at + CHUNK_HEADER_BYTES <= file.size; count++) {
    if (count > MAX_CHUNKS) throw damaged(`it has over ${MAX_CHUNKS} chunks, which is the limit`)
    const chunk = await file.read(at, CHUNK_HEADER_BYTES)
    const id = CHUNK_ID.exec(chunk.toString('latin1'))?.[0]
    if (!id || (at >= end && chunks.has('BODY'))) break
    const start = at + CHUNK_HEADER_BYTES
    const stated = chunk.readUInt32BE(4)
    const size = Math.min(stated, file.size - start)
    if (!chunks.has(id)) chunks.set(id, { ...slice(file, start, size), missing: stated - size })
    at = start + size
    if (size % 2 === 1 && !(await startsChunk(file, at))) at++
  }
  const isCut = at < end - 1 && end > file.size + 1
  if (!chunks.has('BODY') && !isCut && at + CHUNK_HEADER_BYTES < end) {
    throw damaged(`no chunk starts at offset ${at}`)
  }
  return { type: header.toString('latin1', 8), chunks, isCut }
}

/** A chunk of odd size should have a byte of padding, which some writers leave out. */
async function startsChunk(file: File, at: number): Promise<boolean> {
  if (at + CHUNK_HEADER_BYTES > file.size) return false
  return /^[A-Z]{4}\0/.test((await file.read(at, 5)).toString('latin1'))
}

export function needed({ chunks }: Form, id: string): Chunk {
  const chunk = chunks.get(id)
  if (!chunk) throw damaged(`it has no ${id} chunk`)
  return chunk
}

/** The value of a chunk that is one number, or 0 without it. */
export async function numberIn({ chunks }: Form, id: string): Promise<number> {
  const chunk = chunks.get(id)
  return chunk && chunk.size >= 4 ? (await chunk.read(0, 4)).readUInt32BE() : 0
}
