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
  type ProbeResult,
} from '../formats/format.js'
import { isDamage, unlessDamaged } from '../io/errors.js'
import { readStart } from '../io/source.js'
import { tracer } from '../io/trace.js'
import type { Subject } from './nodes.js'

const trace = tracer('probe')

/** The formats in play, and the one that the user named, if any. */
export interface Choice {
  formats: readonly Format[]
  named?: Format
  isSource?: boolean
}

export type Recognition =
  | { opened: Archive | Single; subject: Subject }
  | { opened?: undefined; subject?: undefined; reasons: string[] }

async function verdictOf(
  type: FileType,
  candidate: Candidate,
  context: Context,
): Promise<ProbeResult> {
  try {
    return await type.probe(candidate, context)
  } catch (error) {
    if (isDamage(error)) return reject(error.message)
    throw error
  }
}

/** A wrapper inside a wrapper is not opened, so that none can go on for ever. */
async function seeThrough(
  file: FileEntry,
  { formats, named }: Choice,
  context: (format: Format) => Context,
): Promise<Recognition> {
  // Damage so early leaves no way to tell whether it concerns us.
  if (!(await unlessDamaged(() => readStart(file.bytes, HEAD_BYTES)))) return { reasons: [] }
  const inside = formats.filter(format => format.container && !format.wraps)
  const recognition = await recognise(file, { formats: inside, named }, context)
  if (recognition.opened && 'list' in recognition.opened) return recognition
  return { reasons: recognition.opened ? [] : recognition.reasons }
}

/** Opens a file as the type that scores best. `reasons` are those of the named format. */
export async function recognise(
  file: FileEntry,
  choice: Choice,
  context: (format: Format) => Context,
): Promise<Recognition> {
  const { formats, named, isSource } = choice
  const head = await readStart(file.bytes, HEAD_BYTES)
  const reasons: string[] = []
  let best: { score: number; type?: FileType; format?: Format } = { score: Score.none }
  for (const format of formats) {
    const forced = format === named
    const own = context(format)
    for (const type of format.files) {
      const { score, reason } = await verdictOf(type, { file, head, forced, isSource }, own)
      trace('%s as %s: %s', file.name, format.name, reason ?? score)
      if (score > best.score) best = { score, type, format }
      if (forced && reason) reasons.push(reason)
    }
  }
  const opened = await best.type?.open(file, context(best.format!))
  if (!opened) return { reasons }
  if ('inner' in opened) return seeThrough({ ...file, bytes: opened.inner }, choice, context)
  return { opened, subject: { format: best.format!, summary: opened.summary } }
}
