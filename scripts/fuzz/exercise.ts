import { memoryFolder } from '../../src/demo/index.js'
import { RetroError } from '../../src/io/errors.js'
import { readRange } from '../../src/io/source.js'
import { walk } from '../../src/vfs/nodes.js'
import { Tree } from '../../src/vfs/tree.js'
import type { Files } from '../../src/writers/files.js'

const PART_BYTES = 512 * 1024

/** Lists everything and reads both ends of every file. Tells each failure that is not our own kind. */
export async function exercise(files: Files): Promise<string[]> {
  const bugs: string[] = []
  const tree = await Tree.open(memoryFolder('mutant', files), {
    cacheSize: 32 * 2 ** 20,
    onProblem: ({ cause }) => {
      if (cause.includes('internal error')) bugs.push(cause)
    },
  })
  for await (const { node } of walk(tree.root)) {
    if (node.type !== 'file') continue
    const length = Math.min(node.size, PART_BYTES)
    try {
      for (const offset of new Set([0, node.size - length])) await readRange(node, offset, length)
    } catch (error) {
      if (!(error instanceof RetroError)) bugs.push(String(error))
    }
  }
  tree.close()
  return bugs
}
