import { CacheStore } from '../../dist/src/cache/cache-store.js'
import { Cache } from '../../dist/src/cache/cache.js'
import { memoryFolder } from '../../dist/src/demo/index.js'
import { readRange } from '../../dist/src/io/source.js'
import { walk } from '../../dist/src/vfs/nodes.js'
import { Tree } from '../../dist/src/vfs/tree.js'
import { readPng } from './readers.js'

/** Opens a path, or files in memory, with shorthands for looking around. */
export async function openTree(source, options = {}) {
  const problems = []
  const tree = await Tree.open(typeof source === 'string' ? source : memoryFolder('test', source), {
    ...options,
    onProblem: problem => problems.push(problem),
  })
  const read = async path => {
    const file = await tree.findFile(path)
    return readRange(file, 0, file.size)
  }
  const nodes = async () => {
    const all = []
    for await (const item of walk(tree.root)) all.push(item)
    return all
  }
  return {
    tree,
    problems,
    read,
    nodes,
    names: async (path = '') =>
      (await (await tree.findDirectory(path)).list()).nodes.map(node => node.identity.name),
    text: async path => String(await read(path)),
    png: async path => readPng(await read(path)),
    faults: () =>
      problems
        .filter(problem => problem.severity === 'fault')
        .map(({ entry, cause }) => `${entry}: ${cause}`),
    /** Every file's bytes by its path. */
    async contents() {
      const files = {}
      for (const { path, node } of await nodes()) {
        if (node.type === 'file') files[path] = await read(path)
      }
      return files
    },
  }
}

export const newStore = bytes => new CacheStore(new Cache(bytes))

/** A picture from rows of hexadecimal digits, or of numbers. */
export function picture(...rows) {
  const values = rows.map(row =>
    typeof row === 'string' ? [...row].map(digit => parseInt(digit, 16)) : row,
  )
  return { width: values[0].length, height: rows.length, pixels: Uint8Array.from(values.flat()) }
}

export const bytes = hex => Buffer.from(hex.replace(/\s/g, ''), 'hex')
