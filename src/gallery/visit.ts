import type { Attributes } from '../formats/format.js'
import { RetroError } from '../io/errors.js'
import { readStart } from '../io/source.js'
import { guarded, inherited } from '../tree/attributes.js'
import type { DirectoryNode, FileNode, TreeNode } from '../tree/nodes.js'

/** The tree has logged why, and the page goes on without it. */
export function unlessFailed<T>(work: Promise<T>): Promise<T | undefined> {
  return work.catch((error: unknown) => {
    if (error instanceof RetroError) return undefined
    throw error
  })
}

export const isPageName = (name: string): boolean => /^index(~\d+)?\.html$/i.test(name)

/** A real file keeps its name, in any letter case, for the page may be extracted on Windows or macOS. */
export function pageNameAmong(names: readonly string[]): string {
  const taken = new Set(names.map(name => name.toLowerCase()))
  let name = 'index.html'
  for (let number = 1; taken.has(name); number++) name = `index~${number}.html`
  return name
}

/** Only archives and ordinary folders hold names that people chose. */
export async function pageNameIn(directory: DirectoryNode): Promise<string> {
  const names =
    directory.isOrdinary || directory.subject
      ? await unlessFailed(directory.realNames(isPageName))
      : []
  return pageNameAmong(names ?? [])
}

/** The reading that one page takes. The page is open only to those who may read all that it shows. */
export class Visit {
  attributes: Attributes
  private readonly followed = new Map<DirectoryNode, readonly TreeNode[] | undefined>()

  constructor(folder: Attributes) {
    this.attributes = inherited(folder, false)
  }

  async list(directory: DirectoryNode): Promise<readonly TreeNode[]> {
    const nodes = await unlessFailed(directory.list())
    if (directory.mayChange) this.followed.set(directory, nodes)
    if (nodes) this.use(directory)
    return nodes ?? []
  }

  async text(file: FileNode, mostBytes = Infinity): Promise<string> {
    this.use(file)
    return String((await unlessFailed(readStart(file, mostBytes))) ?? '')
  }

  async isOutdated(): Promise<boolean> {
    for (const [directory, nodes] of this.followed) {
      if ((await unlessFailed(directory.list())) !== nodes) return true
    }
    return false
  }

  private use({ identity }: TreeNode): void {
    this.attributes = guarded(this.attributes, identity.attributes, 'read')
  }
}
