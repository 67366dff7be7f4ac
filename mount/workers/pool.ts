/**
 * Spreads `--check` and `--extract` over the cores. Each worker thread opens the source for itself,
 * and is given one work unit at a time: a whole game or container.
 */
import { once } from 'node:events'
import { createRequire } from 'node:module'
import { availableParallelism } from 'node:os'
import { Worker } from 'node:worker_threads'
import { hasSpaceForThreads } from '../../src/io/address-space.js'
import { damaged, Failure } from '../../src/io/errors.js'
import { times } from '../../src/io/numbers.js'
import { Semaphore } from '../../src/io/tasks.js'
import { DEFAULT_CACHE_SIZE } from '../../src/vfs/options.js'
import type { Tree, TreeOptions } from '../../src/vfs/tree.js'
import type { Settings } from '../cli/command-line.js'
import { workUnitsIn } from './work-units.js'
import type { Job, JobRequest, JobResult, WorkerData } from './worker.js'

const MAX_WORKERS = 8
/** With fewer, starting the threads costs about what they save. */
const MIN_UNITS = 4

export class WorkerPool {
  private readonly idle: Worker[]
  private readonly permits: Semaphore

  private constructor(
    /** The paths of the work units. */
    readonly units: ReadonlySet<string>,
    private readonly workers: readonly Worker[],
  ) {
    this.idle = [...workers]
    this.permits = new Semaphore(workers.length)
  }

  /** Gives no pool where one would not pay. */
  static async for(
    tree: Tree,
    settings: Settings,
    more: Pick<TreeOptions, 'exclude'> = {},
  ): Promise<WorkerPool | undefined> {
    const { source, tree: options } = settings
    const cores = Math.min(availableParallelism(), MAX_WORKERS)
    if (source === undefined || cores < 2 || !tree.root.scansChildren) return undefined
    // Under --only, finding the units would be most of the work. Traces are read in the order of the work.
    if (options.only || process.env.DEBUG || !hasSpaceForThreads()) return undefined
    const units = await workUnitsIn(tree.root)
    if (units.length < MIN_UNITS) return undefined
    const count = Math.min(cores, units.length)
    const cacheSize = (options.cacheSize ?? DEFAULT_CACHE_SIZE) / count
    const workerData: WorkerData = { source, tree: { ...options, ...more, cacheSize } }
    const script = createRequire(import.meta.url).resolve('../bin/worker.cjs')
    return new WorkerPool(
      new Set(units),
      times(count, () => new Worker(script, { workerData })),
    )
  }

  /** Runs one of the jobs that `serveJobs` was given, on the unit at `path`. */
  run<Input, Output>(job: Job<Input, Output>, path: string, input: Input): Promise<Output> {
    return this.permits.run(async () => {
      const worker = this.idle.pop()
      if (!worker) throw new Failure('a worker thread has ended')
      worker.postMessage({ job: job.name, path, input } satisfies JobRequest)
      const [result] = (await once(worker, 'message')) as [JobResult]
      this.idle.push(worker)
      if ('output' in result) return result.output as Output
      throw result.isDamage ? damaged(result.message) : new Failure(result.message)
    })
  }

  /** The workers end through `exit`, which removes a half-written file. */
  async close(): Promise<void> {
    const running = this.workers.filter(worker => worker.threadId >= 0)
    for (const worker of running) worker.postMessage(null)
    await Promise.allSettled(running.map(worker => once(worker, 'exit')))
  }
}
