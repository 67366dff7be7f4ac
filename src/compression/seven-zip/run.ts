/** 7-Zip, as a stream of what it writes and prints. */
import { damaged, type RetroError } from '../../io/errors.js'
import type { ByteSource } from '../../io/source.js'
import type { Job } from './messages.js'
import { returnThread, takeThread } from './threads.js'

/** After this much output a thread is ended, as nothing else gives back its dictionary at once. */
const LARGE_JOB_BYTES = 8 * 2 ** 20
const WORST_WARNING = 1

export interface Invocation extends Omit<Job, 'archiveSize'> {
  archive: ByteSource
  /** How many archives lie around it. */
  nesting: number
}

/**
 * A chunk of data is only lent, until the next is asked for. Lines have one character for each
 * byte, and a failure that 7-Zip does not explain gets a line from us.
 */
export async function* runSevenZip({
  archive,
  nesting,
  ...job
}: Invocation): AsyncGenerator<Buffer | string> {
  const thread = await takeThread(nesting)
  const input = thread.memory.input
  const data = Buffer.from(thread.memory.output.buffer)
  let written = 0
  let exitCode: number | undefined
  let hasComplained = false
  try {
    let report = await thread.nextReport({ ...job, archiveSize: archive.size })
    for (; ; report = await thread.nextReport()) {
      if (report.kind === 'read') {
        await archive.readInto(Buffer.from(input.buffer, 0, report.length), report.offset)
        continue
      }
      exitCode = report.exitCode
      let at = 0
      for (const event of report.events) {
        if (typeof event === 'string') hasComplained ||= event.startsWith('ERROR')
        yield typeof event === 'string' ? event : data.subarray(at, (at += event))
      }
      written += at
      if (exitCode !== undefined) break
    }
    if (!hasComplained && (exitCode < 0 || exitCode > WORST_WARNING)) yield 'ERROR: Data Error'
  } finally {
    returnThread(thread, nesting, exitCode !== undefined && written < LARGE_JOB_BYTES)
  }
}

/** The damage that a printed line tells of, if any. */
export function damageIn(line: string): RetroError | undefined {
  const cause = /^ERROR: (.*?)(?: : .*)?$/.exec(line)?.[1]
  if (cause === undefined) return undefined
  if (/^CRC Failed/.test(cause)) return damaged('it fails its CRC')
  if (/^Unsupported Method/.test(cause)) {
    return damaged('it is packed by a method that is not read; unpack the archive first')
  }
  return damaged(`its packed data is broken (${cause.toLowerCase()})`)
}
