/** A source that goes on into an archive: `game.zip/picture`. */
import { lstat } from 'node:fs/promises'
import { basename, dirname } from 'node:path'
import type { Detection } from '../detect/recognise.js'
import { isMissing } from '../host/calls.js'
import { perKey } from '../io/memo.js'
import { DirectoryView } from './directory-view.js'
import { type DirectoryNode, findIn, type Listing, type TreeNode } from './nodes.js'

/** The longest part of a path that exists, and the names after it. */
export async function splitSource(given: string): Promise<{ outer: string; inner: string[] }> {
  const inner: string[] = []
  for (let outer = given; outer !== dirname(outer); outer = dirname(outer)) {
    const isAbsent = await lstat(outer).then(() => false, isMissing)
    if (!isAbsent) return { outer, inner }
    inner.unshift(basename(outer))
  }
  // A name in the working directory that does not exist is a slip, and not worth reading all that is there.
  return { outer: given, inner: [] }
}

/** A directory cut down to one file and its siblings. */
class OneFileDirectory extends DirectoryView {
  private readonly cutDown = perKey((listing: Listing): Listing => {
    const nodes = listing.nodes.filter(
      ({ identity }) => identity.name === basename(this.path) || identity.madeFrom === this.path,
    )
    return { ...listing, nodes, unknown: [] }
  })

  constructor(
    inner: DirectoryNode,
    private readonly path: string,
  ) {
    super(inner)
  }

  override get detection(): undefined {
    return undefined
  }

  override async games(): Promise<Detection[]> {
    return []
  }

  override async audit(): Promise<void> {}

  override rawSizes(wanted?: (name: string) => boolean): Promise<Map<string, number>> {
    return this.inner.rawSizes(name => name === basename(this.path) && (wanted?.(name) ?? true))
  }

  async lookup(name: string): Promise<TreeNode | undefined> {
    return findIn(await this.list(), identity => identity.name === name)
  }

  async list(): Promise<Listing> {
    return this.cutDown(await this.inner.list())
  }
}

/** The directory that `names` lead to from `top`, and its path. There is none if they lead to nothing. */
export async function descend(
  top: DirectoryNode,
  names: readonly string[],
): Promise<{ directory: DirectoryNode; prefix: string } | undefined> {
  let directory = top
  for (const [index, name] of names.entries()) {
    const node = await directory.lookup(name)
    if (node?.type === 'directory') directory = node
    else if (!node || index < names.length - 1) return undefined
    else {
      const prefix = names.slice(0, -1).join('/')
      return { directory: new OneFileDirectory(directory, names.join('/')), prefix }
    }
  }
  return { directory, prefix: names.join('/') }
}
