/** 7-Zip, as a stream of what it writes and prints. */
import { damaged, type RetroError, unlessDamaged, Unsupported } from '../../io/errors.js'
import { type ByteSource, concat, readRange } from '../../io/source.js'
import { Semaphore } from '../../io/tasks.js'
import type { Job } from './messages.js'
import { cannotRun, Thread } from './threads.js'

/** After this much output a thread is ended, as nothing else gives back its dictionary at once. */
const LARGE_JOB_BYTES = 8 * 2 ** 20
const WORST_WARNING = 1

/** A job that waits this long for its input no longer counts as running. */
const STALLED_MS = 250

/** Two jobs run at once, so that one long job holds up no short one. */
const permits = new Semaphore(2)

export interface Invocation extends Omit<Job, 'volumeSizes'> {
  volumes: readonly ByteSource[]
}

/**
 * A chunk of data is only lent, until the next is asked for. Lines have one character for each
 * byte, and a failure that 7-Zip does not explain gets a line from us.
 */
export async function* runSevenZip({
  volumes,
  ...job
}: Invocation): AsyncGenerator<Buffer | string> {
  const archive = concat(volumes)
  // An archive that is itself packed, or lies on a stalled drive, is waited for without a thread.
  await unlessDamaged(() => readRange(archive, Math.floor(archive.size / 2), 1))
  const release = await permits.acquire()
  let thread: Thread | undefined
  let exitCode: number | undefined
  let written = 0
  let hasComplained = false
  try {
    thread = Thread.take()
    const { input, output } = thread.memory
    let report = await thread.nextReport({
      ...job,
      volumeSizes: volumes.map(volume => volume.size),
    })
    for (; ; report = await thread.nextReport()) {
      if (report.kind === 'out of memory') throw cannotRun('out of memory')
      if (report.kind === 'read') {
        // The input may wait for a drive, or for the job that unpacks the archive around this one.
        const timer = setTimeout(release, STALLED_MS)
        const target = Buffer.from(input.buffer, 0, report.length)
        try {
          await archive.readInto(target, report.offset)
        } finally {
          clearTimeout(timer)
        }
        continue
      }
      exitCode = report.exitCode
      let at = 0
      for (const event of report.events) {
        if (typeof event === 'string') {
          hasComplained ||= event.startsWith('ERROR')
          yield event
        } else {
          yield Buffer.from(output.buffer, at, event)
          at += event
        }
      }
      written += at
      if (exitCode !== undefined) break
    }
    if (!hasComplained && (exitCode < 0 || exitCode > WORST_WARNING)) yield 'ERROR: Data Error'
  } finally {
    if (exitCode !== undefined && written < LARGE_JOB_BYTES) thread?.keep()
    else thread?.end()
    release()
  }
}

/** The content of an archive that holds one file. `type` is 7-Zip's name for the format. */
export async function* unpackedBySevenZip(
  archive: ByteSource,
  type: string,
): AsyncGenerator<Buffer> {
  for await (const event of runSevenZip({ volumes: [archive], words: ['e', '-so', `-t${type}`] })) {
    if (typeof event === 'string') {
      const damage = damageIn(event)
      if (damage) throw damage
    } else yield event
  }
}

/** The damage that a printed line tells of, if any. */
export function damageIn(line: string): RetroError | undefined {
  const cause = /^ERROR: (.*?)(?: : .*)?$/.exec(line)?.[1]
  // Padding after a stream is no damage.
  if (cause === undefined || /data after the end/.test(cause)) return undefined
  if (/^CRC Failed/.test(cause)) return damaged('it fails its CRC')
  if (/^Unsupported Method/.test(cause)) {
    return new Unsupported('it is packed by a method that is not read; unpack the archive first')
  }
  return damaged(`its packed data is broken (${cause.toLowerCase()})`)
}
