/** What a thread of the pool does. */
import { parentPort, workerData } from 'node:worker_threads'
import type { Reporter } from '../../src/diagnostics/log.js'
import { causeOf, isDamage, type RetroError } from '../../src/io/errors.js'
import { once } from '../../src/io/memo.js'
import type { DirectoryNode } from '../../src/vfs/nodes.js'
import type { Tree } from '../../src/vfs/tree.js'
import type { Settings } from '../cli/command-line.js'
import { openSource } from '../open-source.js'

export interface WorkerData {
  source: string
  tree: Settings['tree']
}

export interface WorkUnit {
  tree: Tree
  path: string
  directory: DirectoryNode
  /** Sets who is told of the problems that are found from now on. */
  reportTo: (reporter: Reporter) => void
}

/** Its input and output pass between threads, so they must be plain data. */
export type Job<Input, Output> = (unit: WorkUnit, input: Input) => Promise<Output>

export interface JobRequest {
  job: string
  path: string
  input: unknown
}

export type JobResult = { output: unknown } | Pick<RetroError, 'message' | 'isDamage'>

export function serveJobs(jobs: readonly Job<never, unknown>[]): void {
  let reporter: Reporter | undefined
  const opened = once(() =>
    openSource(workerData as WorkerData, diagnostic => reporter?.(diagnostic)),
  )

  function reportTo(next: Reporter | undefined): void {
    reporter = next
  }

  async function perform({ job, path, input }: JobRequest): Promise<JobResult> {
    try {
      // The main thread has come the same way to the unit, and has reported what is found on it.
      reportTo(undefined)
      const tree = await opened()
      const unit = { tree, path, directory: await tree.findDirectory(path), reportTo }
      return { output: await jobs.find(each => each.name === job)!(unit, input as never) }
    } catch (error) {
      return { message: causeOf(error), isDamage: isDamage(error) }
    }
  }

  parentPort!.on('message', (request: JobRequest | null) => {
    if (!request) process.exit()
    void perform(request).then(result => parentPort!.postMessage(result))
  })
}
