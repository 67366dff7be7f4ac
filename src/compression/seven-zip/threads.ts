/** The threads that 7-Zip runs on. They start on first use, and end soon after their last. */
import { once } from 'node:events'
import { createRequire } from 'node:module'
import type { Worker } from 'node:worker_threads'
import { hasSpaceForThreads } from '../../io/address-space.js'
import { Failure } from '../../io/errors.js'
import { type Job, type Report, type SharedMemory, WINDOW_BYTES } from './messages.js'

const IDLE_MS = 2000

const require = createRequire(import.meta.url)
const idle = new Set<Thread>()

export function cannotRun(cause: string): Failure {
  return new Failure(`7-Zip cannot run: ${cause}; free some memory, or raise the limit on it`)
}

export class Thread {
  readonly memory: SharedMemory = {
    turn: new Int32Array(new SharedArrayBuffer(4)),
    input: new Uint8Array(new SharedArrayBuffer(WINDOW_BYTES)),
    output: new Uint8Array(new SharedArrayBuffer(WINDOW_BYTES)),
  }
  private readonly worker: Worker
  /** Why the thread has ended, if it has. */
  private death: Error | undefined
  private retirement: NodeJS.Timeout | undefined

  private constructor() {
    if (!hasSpaceForThreads()) throw new Error('out of memory')
    const threads = require('node:worker_threads') as { Worker: typeof Worker }
    this.worker = new threads.Worker(require.resolve('#seven-zip-worker'), {
      workerData: this.memory,
      execArgv: [],
    })
    this.worker.on('error', error => {
      this.death ??= error
      idle.delete(this)
    })
    this.worker.on('exit', () => this.worker.emit('error', new Error('its thread has ended')))
  }

  /** An idle thread, or else a new one. */
  static take(): Thread {
    try {
      const [thread = new Thread()] = idle
      idle.delete(thread)
      clearTimeout(thread.retirement)
      thread.worker.ref()
      return thread
    } catch (error) {
      throw cannotRun((error as Error).message)
    }
  }

  /** Starts a job, or without one lets the present job go on. */
  async nextReport(job?: Job): Promise<Report> {
    if (this.death) throw cannotRun(this.death.message)
    const answer = once(this.worker, 'message')
    if (job) this.worker.postMessage(job)
    else {
      Atomics.store(this.memory.turn, 0, 1)
      Atomics.notify(this.memory.turn, 0)
    }
    const [report] = (await answer.catch((error: Error) =>
      Promise.reject(cannotRun(error.message)),
    )) as [Report]
    return report
  }

  /** Keeps the thread a while for another job. */
  keep(): void {
    idle.add(this)
    this.worker.unref()
    this.retirement = setTimeout(() => this.end(), IDLE_MS).unref()
  }

  /** Ends the thread, even in mid-job. */
  end(): void {
    idle.delete(this)
    void this.worker.terminate()
  }
}
