/** The threads that 7-Zip runs on. They start on first use, and end soon after their last. */
import { once } from 'node:events'
import { createRequire } from 'node:module'
import type { Worker } from 'node:worker_threads'
import { type Job, type Report, type SharedMemory, WINDOW_BYTES } from './messages.js'

/** Two, so that one long job holds up no short one. */
const MAX_AT_ONCE = 2
const IDLE_MS = 2000

const require = createRequire(import.meta.url)

export class Thread {
  readonly memory: SharedMemory = {
    turn: new Int32Array(new SharedArrayBuffer(4)),
    input: new Uint8Array(new SharedArrayBuffer(WINDOW_BYTES)),
    output: new Uint8Array(new SharedArrayBuffer(WINDOW_BYTES)),
  }
  readonly worker: Worker
  retirement: NodeJS.Timeout | undefined

  constructor() {
    const threads = require('node:worker_threads') as { Worker: typeof Worker }
    this.worker = new threads.Worker(require.resolve('#seven-zip-worker'), {
      workerData: this.memory,
      execArgv: [],
    })
  }

  /** Starts a job, or without one lets the present job go on. */
  async nextReport(job?: Job): Promise<Report> {
    const report = once(this.worker, 'message')
    if (job) this.worker.postMessage(job)
    else {
      Atomics.store(this.memory.turn, 0, 1)
      Atomics.notify(this.memory.turn, 0)
    }
    return (await report)[0] as Report
  }
}

const idle = new Set<Thread>()

/** A job reads through those of the archives around its own, so each depth has a queue to itself. */
const queues: { running: number; waiting: (() => void)[] }[] = []

export async function takeThread(nesting: number): Promise<Thread> {
  const queue = (queues[nesting] ??= { running: 0, waiting: [] })
  if (queue.running < MAX_AT_ONCE) queue.running++
  else await new Promise<void>(resolve => queue.waiting.push(resolve))
  const [thread = new Thread()] = idle
  idle.delete(thread)
  clearTimeout(thread.retirement)
  thread.worker.ref()
  return thread
}

/** A thread that is not fit for another job is ended, which also stops it in mid-job. */
export function returnThread(thread: Thread, nesting: number, isFit: boolean): void {
  const retire = (): void => {
    idle.delete(thread)
    void thread.worker.terminate()
  }
  if (isFit) {
    idle.add(thread)
    thread.worker.unref()
    thread.retirement = setTimeout(retire, IDLE_MS).unref()
  } else retire()
  const queue = queues[nesting]!
  const next = queue.waiting.shift()
  if (next) next()
  else queue.running--
}
