/**
 * Turns a format of the public contract into one of the inner contract. Nothing that it gives is
 * trusted: `Guard` runs its code, and the other files of this folder check and convert its results.
 */
import { decoderFor } from '../../io/code-pages.js'
import { RetroError } from '../../io/errors.js'
import { checkLimit } from '../../io/limits.js'
import type { MaybePromise } from '../../io/tasks.js'
import type * as Plugin from '../../plugin/types.js'
import { withEntryCount } from '../common/summary.js'
import {
  type Archive,
  type Candidate,
  type Context,
  type FileEntry,
  type Format,
  type ProbeResult,
  reject,
  Score,
  type Single,
} from '../format.js'
import { asBuffer, isSize, unpackedBytes } from './bytes.js'
import { siblingsFrom } from './decoded.js'
import { entriesFrom } from './entries.js'
import { Guard } from './guard.js'

const API_VERSION = 1
const NAME = /^[a-z][a-z\d-]*$/

/** Why a value is no format that can be used, if it is none. */
export function problemWith(value: unknown): string | undefined {
  if (typeof value !== 'object' || value === null) return `it gives ${typeof value}, not a format`
  const { apiVersion, name, title, probe, open } = value as Record<string, unknown>
  if (apiVersion !== API_VERSION) {
    return `it wants apiVersion ${String(apiVersion)}, and this release has ${API_VERSION}`
  }
  if (typeof name !== 'string' || !NAME.test(name)) {
    return 'its name must be lower-case letters, digits and hyphens'
  }
  if (typeof title !== 'string' || title === '') return 'it has no title'
  const isWhole = typeof probe === 'function' && typeof open === 'function'
  return isWhole ? undefined : 'it lacks the function probe or open'
}

/** A probe sees every file, so one that fails must not keep the other formats from theirs. */
function probeWith(
  format: Plugin.Format,
  guard: Guard,
  { file, head }: Candidate,
  { log }: Context,
): MaybePromise<ProbeResult> {
  function refusalFor(error: unknown): ProbeResult {
    const blamed = guard.blame(error, true)
    if (!blamed.isDamage) log.fault(blamed)
    return reject(blamed.message)
  }
  function checked(result: Plugin.Probe | undefined): ProbeResult {
    guard.throwIfReadFailed()
    guard.expect(Number.isFinite(result?.score), 'probe gave no score')
    const { score, reason = `it is not ${format.title}` } = result!
    return score > 0 ? { score: Math.min(score, Score.magic) } : reject(String(reason))
  }
  try {
    // The head may be a part of the cache, which a stranger must not be able to change.
    const result = format.probe(guard.fileOf(file), guard.isBuiltIn ? head : Buffer.from(head))
    return result instanceof Promise ? result.then(checked).catch(refusalFor) : checked(result)
  } catch (error) {
    return refusalFor(error)
  }
}

async function openWith(
  format: Plugin.Format,
  guard: Guard,
  file: FileEntry,
  context: Context,
): Promise<Archive | Single> {
  const dependsOn: FileEntry[] = []
  let isOpening = true
  const host: Plugin.Host = {
    unpacked(size, unpack) {
      guard.expect(isSize(size), `${size} is no size`)
      return unpackedBytes(size, unpack, guard, context.store)
    },
    async neighbour(name) {
      guard.expect(isOpening, 'it asked for a neighbour after open had ended')
      const found = await guard.reading(async () => (await context.neighbours()).find(name))
      if (found) dependsOn.push(found)
      return found && guard.fileOf(found)
    },
    text: bytes => decoderFor(context.encoding, 'cp437')(asBuffer(bytes)),
    warn: message => context.log.note(String(message)),
  }
  const items = await guard.run<unknown[]>(() => format.open(guard.fileOf(file), host))
  isOpening = false
  guard.expect(Array.isArray(items), 'open gave no list')
  if (items.length === 0 || items.some(item => (item as Plugin.Decoded | null)?.suffix)) {
    return {
      summary: format.title,
      playable: guard.isBuiltIn,
      siblings: async log =>
        siblingsFrom(items as Plugin.Decoded[], guard, log).map(each => ({ ...each, dependsOn })),
    }
  }
  checkLimit('entries', items.length)
  const entries = entriesFrom(items as Plugin.Entry[], guard, context.log)
  return {
    summary: withEntryCount(format.title, entries.length),
    scanChildren: true,
    dependsOn,
    list: async () => entries,
  }
}

function adapt(format: Plugin.Format, isBuiltIn: boolean): Format {
  const guard = (): Guard => new Guard(format.name, isBuiltIn)
  return {
    name: format.name,
    title: format.title,
    files: [
      {
        probe: (candidate, context) => probeWith(format, guard(), candidate, context),
        open: (file, context) => openWith(format, guard(), file, context),
      },
    ],
  }
}

/** One of ours, whose files any game may have. `title` is what a folder of them is. */
export function everyday(format: Plugin.Format, title: string): Format {
  return { ...adapt(format, true), title, isHeld: true }
}

/** The user's formats come first, so that they win a tie. */
export function withPlugins(builtIn: readonly Format[], given: unknown = []): readonly Format[] {
  if (!Array.isArray(given)) throw new RetroError('EINVAL', 'formats takes a list of formats')
  const added: Format[] = []
  for (const format of given as (Plugin.Format | undefined)[]) {
    const isTaken = [...builtIn, ...added].some(each => each.name === format?.name)
    const problem = problemWith(format) ?? (isTaken ? 'that name is in use' : undefined)
    if (problem) throw new RetroError('EINVAL', `the plug-in ${String(format?.name)}: ${problem}`)
    added.push(adapt(format!, false))
  }
  return [...added, ...builtIn]
}
