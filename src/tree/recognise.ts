import {
  type Archive,
  type Candidate,
  type Context,
  type FileEntry,
  type FileType,
  type Format,
  HEAD_BYTES,
  reject,
  Score,
  type Single,
  type Verdict,
} from '../formats/format.js'
import { isDamage } from '../io/errors.js'
import { readStart } from '../io/source.js'
import { tracer } from '../io/trace.js'

const trace = tracer('probe')

/** The formats in play, and the one that the user named, if any. */
export interface Choice {
  formats: readonly Format[]
  named?: Format
}

export type Recognition = { opened: Archive | Single } | { opened?: undefined; reasons: string[] }

async function verdictOf(type: FileType, candidate: Candidate, context: Context): Promise<Verdict> {
  try {
    return await type.probe(candidate, context)
  } catch (error) {
    if (isDamage(error)) return reject(error.message)
    throw error
  }
}

/** Opens a file as the type that scores best. `reasons` are those of the named format. */
export async function recognise(
  file: FileEntry,
  { formats, named }: Choice,
  context: Context,
): Promise<Recognition> {
  const head = await readStart(file.bytes, HEAD_BYTES)
  const reasons: string[] = []
  let best: { score: number; type?: FileType } = { score: Score.none }
  for (const format of formats) {
    const insisted = format === named
    for (const type of format.files) {
      const { score, reason } = await verdictOf(type, { file, head, insisted }, context)
      trace('%s as %s: %s', file.name, format.name, reason ?? score)
      if (score > best.score) best = { score, type }
      if (insisted && reason) reasons.push(reason)
    }
  }
  return best.type ? { opened: await best.type.open(file, context) } : { reasons }
}
