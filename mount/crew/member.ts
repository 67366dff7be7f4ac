/** What a worker thread of the crew does. */
import { parentPort, workerData } from 'node:worker_threads'
import { openTree } from '../../src/gallery/open.js'
import { RetroError } from '../../src/io/errors.js'
import { once } from '../../src/io/tasks.js'
import type { DirectoryNode } from '../../src/tree/nodes.js'
import type { Finding } from '../../src/tree/place.js'
import type { Tree, TreeOptions } from '../../src/tree/tree.js'
import { extractShare } from '../commands/extraction.js'
import { inspectShare } from '../commands/inspection.js'

export interface Briefing {
  source: string
  options: TreeOptions
}

export interface Share {
  tree: Tree
  path: string
  directory: DirectoryNode
  listen: (hear: (finding: Finding) => void) => void
}

const JOBS = { extractShare, inspectShare }
export type Jobs = typeof JOBS

export interface Job<Name extends keyof Jobs = keyof Jobs> {
  name: Name
  path: string
  input: Parameters<Jobs[Name]>[1]
}

export type Answer = { result: unknown } | { failure: Pick<RetroError, 'code' | 'message'> }

export function serveAsMember(): void {
  const { source, options } = workerData as Briefing
  let hear: ((finding: Finding) => void) | undefined
  const opened = once(() => openTree(source, { ...options, onFinding: finding => hear?.(finding) }))

  async function perform({ name, path, input }: Job): Promise<Answer> {
    try {
      // The main thread has come the same way, and has heard what is found on it.
      hear = undefined
      const tree = await opened()
      const directory = await tree.findDirectory(path)
      return {
        result: await JOBS[name](
          { tree, path, directory, listen: given => (hear = given) },
          input as never,
        ),
      }
    } catch (error) {
      if (!(error instanceof RetroError)) throw error
      return { failure: { code: error.code, message: error.message } }
    }
  }

  parentPort!.on('message', (job: Job | null) =>
    job ? void perform(job).then(answer => parentPort!.postMessage(answer)) : process.exit(),
  )
}
