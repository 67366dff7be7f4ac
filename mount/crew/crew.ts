/** Worker threads that each open the source for themselves, and take whole games in turn. */
import { once } from 'node:events'
import { createRequire } from 'node:module'
import { availableParallelism } from 'node:os'
import { Worker } from 'node:worker_threads'
import { RetroError } from '../../src/io/errors.js'
import { times } from '../../src/io/numbers.js'
import { DEFAULT_CACHE_SIZE } from '../../src/tree/options.js'
import type { Tree, TreeOptions } from '../../src/tree/tree.js'
import type { Settings } from '../cli/command-line.js'
import type { Answer, Briefing, Job, Jobs } from './member.js'
import { sharesIn } from './shares.js'

const MAX_WORKERS = 8
/** With fewer, starting the threads costs about what they save. */
const MIN_SHARES = 4

export class Crew {
  private readonly idle: Worker[]
  private readonly waiting: ((worker: Worker) => void)[] = []

  private constructor(
    readonly shares: ReadonlySet<string>,
    private readonly workers: readonly Worker[],
  ) {
    this.idle = [...workers]
  }

  /** There is none where it would not pay. Under `--only`, finding the shares would be most of the work. */
  static async for(
    tree: Tree,
    { source, tree: options }: Settings,
    more: TreeOptions = {},
  ): Promise<Crew | undefined> {
    const cores = Math.min(availableParallelism(), MAX_WORKERS)
    // Traces are read in the order of the work.
    if (
      source === undefined ||
      options.only ||
      cores < 2 ||
      process.env.DEBUG ||
      !tree.root.isOrdinary
    ) {
      return undefined
    }
    const shares = await sharesIn(tree.root)
    if (shares.length < MIN_SHARES) return undefined
    const count = Math.min(cores, shares.length)
    const cacheSize = (options.cacheSize ?? DEFAULT_CACHE_SIZE) / count
    const workerData: Briefing = { source, options: { ...options, ...more, cacheSize } }
    const script = createRequire(import.meta.url).resolve('../bin/member.cjs')
    return new Crew(
      new Set(shares),
      times(count, () => new Worker(script, { workerData })),
    )
  }

  async run<Name extends keyof Jobs>(job: Job<Name>): Promise<Awaited<ReturnType<Jobs[Name]>>> {
    const worker =
      this.idle.pop() ?? (await new Promise<Worker>(resolve => this.waiting.push(resolve)))
    worker.postMessage(job)
    const [answer] = (await once(worker, 'message')) as [Answer]
    if ('failure' in answer) throw new RetroError(answer.failure.code, answer.failure.message)
    const next = this.waiting.shift()
    if (next) next(worker)
    else this.idle.push(worker)
    return answer.result as Awaited<ReturnType<Jobs[Name]>>
  }

  /** They end through `exit`, which removes a half-written file. */
  async dismiss(): Promise<void> {
    const running = this.workers.filter(worker => worker.threadId >= 0)
    for (const worker of running) worker.postMessage(null)
    await Promise.allSettled(running.map(worker => once(worker, 'exit')))
  }
}
