/**
 * Finding out what files and folders are. `recognise` asks each format about one file, and a
 * `FolderScan` finds the games of several files in one folder. A `Neighbourhood` answers what a
 * format asks about the files around its own, which includes the other disks of a set.
 */
import {
  type Archive,
  type Candidate,
  type Context,
  type FileEntry,
  type FileType,
  type Format,
  HEAD_BYTES,
  type ProbeResult,
  reject,
  Score,
  type Single,
  type Wrapper,
} from '../formats/format.js'
import { damaged, isDamage, unlessDamaged } from '../io/errors.js'
import { once, weakly } from '../io/memo.js'
import { type ByteSource, readRange, readStart } from '../io/source.js'
import type { MaybePromise } from '../io/tasks.js'
import { tracer } from '../io/trace.js'

const trace = tracer('probe')

/** What a file or a group of files was recognised as. */
export interface Detection {
  format: Format
  summary: string
  /** Listing the archive means unpacking all of it, which only a reader who enters it should wait for. */
  isCostly?: boolean
}

/** The formats in play, and the one that the user named, if any. */
export interface FormatChoice {
  formats: readonly Format[]
  named?: Format
  isSource?: boolean
}

export type Recognition =
  | { opened: Archive | Single; detection: Detection }
  | { opened?: undefined; detection?: undefined; reasons: string[]; fault?: string }

type ContextFor = (format: Format) => Context

async function bestMatch(
  file: FileEntry,
  { formats, named, isSource }: FormatChoice,
  contextFor: ContextFor,
): Promise<{ type: FileType; format: Format } | { reasons: string[] }> {
  const head = await readStart(file.bytes, HEAD_BYTES)
  const reasons: string[] = []
  let best: { score: number; type: FileType; format: Format } | undefined
  for (const format of formats) {
    const candidate = { file, head, forced: format === named, isSource }
    const context = contextFor(format)
    for (const type of format.files) {
      // Most probes answer at once, and waiting for each would double the time that a listing takes.
      const result = probe(type, candidate, context)
      const { score, reason } = result instanceof Promise ? await result : result
      trace('%s as %s: %s', file.name, format.name, reason ?? score)
      if (score > (best?.score ?? Score.none)) best = { score, type, format }
      if (candidate.forced && reason) reasons.push(reason)
    }
  }
  return best ?? { reasons }
}

function rejectionFor(error: unknown): ProbeResult {
  if (isDamage(error)) return reject(error.message)
  throw error
}

function probe(type: FileType, candidate: Candidate, context: Context): MaybePromise<ProbeResult> {
  try {
    const result = type.probe(candidate, context)
    return result instanceof Promise ? result.catch(rejectionFor) : result
  } catch (error) {
    return rejectionFor(error)
  }
}

/** The same archive, whose index stays in memory only while a directory uses it. */
function reopening(first: Archive, open: () => Promise<Archive>): Archive {
  const archive = weakly(open, first)
  return {
    ...first,
    list: async () => (await archive()).list(),
    audit: first.audit && (async log => (await archive()).audit!(log)),
    hasPalette: first.hasPalette && (async id => (await archive()).hasPalette!(id)),
  }
}

/** Opens the container inside a wrapper. A wrapper inside a wrapper is not opened, so none can go on for ever. */
async function seeThrough(
  file: FileEntry,
  { inner, unpack, hasChecksums }: Wrapper,
  { formats, named }: FormatChoice,
  contextFor: ContextFor,
): Promise<Recognition> {
  // Damage so early leaves no way to tell whether it is a container.
  if (!(await unlessDamaged(() => readStart(inner, HEAD_BYTES)))) return { reasons: [] }
  const choice = { formats: formats.filter(format => format.container && !format.wraps), named }
  const openInner = async (bytes: ByteSource): Promise<Recognition> => {
    const found = await recognise({ ...file, bytes }, choice, contextFor)
    if (!found.opened) return found
    if (!('list' in found.opened)) return { reasons: [] }
    // Damage to the wrapper shows only when its content is read, and then makes the whole unusable.
    await readRange(bytes, 0, 1)
    found.opened.hasChecksums ||= hasChecksums
    return found
  }
  if (!unpack) return openInner(inner)

  const match = await bestMatch({ ...file, bytes: inner }, choice, contextFor)
  if ('reasons' in match) return match
  const archive = once(async () => {
    const { opened } = await openInner(await unpack())
    if (!opened) throw damaged(`it starts like a ${match.format.name} file, but is none`)
    return opened as Archive
  })
  const summary = `a packed ${match.format.name} file`
  return {
    opened: {
      summary,
      hasChecksums,
      scanChildren: true,
      list: async () => (await archive()).list(),
    },
    detection: { format: match.format, summary, isCostly: true },
  }
}

/** Opens a file as the type that scores best. If there is none, `reasons` are those of the named format. */
export async function recognise(
  file: FileEntry,
  choice: FormatChoice,
  contextFor: ContextFor,
): Promise<Recognition> {
  const match = await bestMatch(file, choice, contextFor)
  if ('reasons' in match) return match
  const { type, format } = match
  const context = contextFor(format)
  const opened = await type.open(file, context)
  if ('inner' in opened) return seeThrough(file, opened, choice, contextFor)
  const openAgain = (): Promise<Archive> => type.open(file, context) as Promise<Archive>
  return {
    opened: 'list' in opened ? reopening(opened, openAgain) : opened,
    detection: { format, summary: opened.summary },
  }
}
