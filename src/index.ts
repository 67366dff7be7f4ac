/** The library. Everything exported here is a promise to its users. */
import { Readable } from 'node:stream'
import { openTree } from './gallery/open.js'
import { RetroError } from './io/errors.js'
import { clamp } from './io/numbers.js'
import { childPath, namesIn } from './io/paths.js'
import { type ByteSource, chunksOf, readRange, slice } from './io/source.js'
import type { Options } from './vfs/options.js'
import { type Stat, statOf } from './vfs/stat.js'
import type { Tree } from './vfs/tree.js'

export { RetroError }
export type { Options, Stat }
export type { Problem } from './diagnostics/log.js'

/** Cut to the end of the file. */
export interface Range {
  offset?: number
  length?: number
}

/** The tree that a mount would show. Paths use `/` and start at its root. */
export interface Source {
  list(path?: string): Promise<Stat[]>
  stat(path: string): Promise<Stat>
  read(path: string, range?: Range): Promise<Buffer>
  /** A failure, such as a missing path, arrives as the stream's error. */
  stream(path: string, range?: Range): Readable
  /** Frees the cache and the open files. */
  close(): Promise<void>
}

function normalised(path: string): string {
  return namesIn(path).join('/')
}

/** Opens an archive, a disk image, a game's file or a folder. Fails with a `RetroError`. */
export async function open(source: string, options: Options = {}): Promise<Source> {
  let tree: Tree | undefined = await openTree(source, options)

  function opened(): Tree {
    if (!tree) throw new RetroError('EINVAL', `${source}: it has been closed`)
    return tree
  }

  async function part(path: string, { offset = 0, length }: Range = {}): Promise<ByteSource> {
    if (![offset, length ?? 0].every(number => Number.isSafeInteger(number) && number >= 0)) {
      throw new RetroError(
        'EINVAL',
        `${path}: offset and length must be whole numbers, and not negative`,
      )
    }
    const file = await opened().findFile(path)
    return slice(
      file,
      Math.min(offset, file.size),
      clamp(file.size - offset, 0, length ?? Infinity),
    )
  }

  async function* chunks(path: string, range?: Range): AsyncGenerator<Buffer> {
    for await (const chunk of chunksOf(await part(path, range))) {
      yield chunk
      opened()
    }
  }

  return {
    async list(path = '') {
      const { nodes, failure } = await (await opened().findDirectory(path)).list()
      if (failure) throw failure
      return nodes.map(node =>
        statOf(childPath(normalised(path), node.identity.name), node, opened().prefix),
      )
    },
    stat: async path => statOf(normalised(path), await opened().find(path), opened().prefix),
    async read(path, range) {
      const bytes = await part(path, range)
      return readRange(bytes, 0, bytes.size)
    },
    stream: (path, range) => Readable.from(chunks(path, range), { objectMode: false }),
    async close() {
      tree?.close()
      tree = undefined
    },
  }
}
