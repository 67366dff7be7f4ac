import type { FolderEntry, Format } from '../formats/format.js'
import { isKnownEncoding } from '../io/code-pages.js'
import { RetroError } from '../io/errors.js'
import { Cache } from './cache.js'
import { chooseFormats } from './choices.js'
import { Disk, type DiskOptions } from './disk/disk.js'
import type { Following } from './following/stamps.js'
import { Inodes } from './inodes.js'
import type { DirectoryNode, FileNode, TreeNode } from './nodes.js'
import { DEFAULT_CACHE_SIZE, type Options, SHOW_CHOICES } from './options.js'
import { resolvePalette } from './palette-option.js'
import { childPath, namesIn } from './paths.js'
import { splitSource } from './picked.js'
import { type Finding, withoutRepeats } from './place.js'
import { Residents } from './residents.js'
import type { Root } from './root.js'
import { Selection } from './selection.js'
import type { Services } from './services.js'
import { describe, type Stat } from './stat.js'
import { Trunk } from './trunk.js'

export interface TreeOptions extends Options, DiskOptions {
  following?: Following
  /** Globs. Files that match none are left out, as are folders that could hold no match. */
  only?: readonly string[]
  /** As `onProblem`, with more to it. */
  onFinding?: (finding: Finding) => void
}

function invalid(message: string): RetroError {
  return new RetroError('EINVAL', message)
}

async function servicesFor(
  options: Options,
  cacheSize: number,
  formats: readonly Format[],
): Promise<Services> {
  const { show = 'all', encoding } = options
  if (!SHOW_CHOICES.includes(show)) {
    throw invalid(`cannot show ${show}; choose from ${SHOW_CHOICES.join(', ')}`)
  }
  if (encoding !== undefined && !isKnownEncoding(encoding)) {
    throw invalid(`unknown encoding ${encoding}; try a name such as cp437, cp866 or windows-1251`)
  }
  const colours = options.palette === undefined ? {} : await resolvePalette(options.palette)
  return {
    formats,
    decoding: { encoding, ...colours },
    inodes: new Inodes(),
    residents: new Residents(cacheSize),
    show,
  }
}

async function checkPaletteId(
  { hasPalette, position: { place } }: Root,
  { decoding: { palette } }: Services,
): Promise<void> {
  if (typeof palette !== 'string' || !hasPalette || (await hasPalette(palette))) return
  throw invalid(
    `${place.archive}: no entry ${palette} with a palette, and no such file; --list shows the entries`,
  )
}

/** A source, seen as directories and files. Mounting, the commands and the library all use it. */
export class Tree {
  /** Shows each root as another directory, which may hold more. */
  overlay = (root: DirectoryNode): DirectoryNode => root
  private constructor(
    private readonly trunk: Trunk,
    /** What was found, for people. */
    readonly summary: string,
    /** The path of the root within the file or folder that was opened. */
    readonly prefix: string,
    private readonly selection: Selection | undefined,
    readonly inodes: Inodes,
    readonly cache: Cache,
    readonly close: () => void,
  ) {}

  get root(): DirectoryNode {
    return this.overlay(this.trunk.root)
  }

  /** The source file's, or 0 for a folder. */
  get sourceSize(): number {
    return this.trunk.found.size
  }

  /** The root, after another look at a source that is followed if one is due. */
  currentRoot(): DirectoryNode | Promise<DirectoryNode> {
    const root = this.trunk.current()
    return root instanceof Promise ? root.then(this.overlay) : this.overlay(root)
  }

  /** `source` is a path, or a folder that exists only in memory. */
  static async open(source: string | FolderEntry, options: TreeOptions = {}): Promise<Tree> {
    const { cacheSize = DEFAULT_CACHE_SIZE, onProblem, onFinding } = options
    if (!(cacheSize >= 0 && cacheSize <= Number.MAX_SAFE_INTEGER)) {
      throw invalid(`${cacheSize} is no cache size; give a number of bytes`)
    }
    const choices = chooseFormats(options)
    const cache = new Cache(cacheSize)
    const services = await servicesFor(options, cacheSize, choices.within)
    const disk = new Disk(options)
    const close = (): void => {
      cache.clear()
      disk.close()
    }
    try {
      const report = withoutRepeats(finding => {
        const { severity, archive, entry, cause } = finding
        onProblem?.({ severity, archive, entry, cause })
        onFinding?.(finding)
      })
      const given = typeof source === 'string' ? source : source.name
      const { outer, inner } =
        typeof source === 'string' ? await splitSource(source) : { outer: source, inner: [] }
      const { following } = options
      const { trunk, prefix } = await Trunk.open({
        source: outer,
        inner,
        given,
        report,
        choice: choices.source,
        disk,
        cache,
        following,
        services,
      })
      const { found: root, root: directory } = trunk
      await checkPaletteId(root, services)
      if (options.only?.length) services.selection = new Selection(options.only, prefix)
      const games = (await directory.subjects()).map(game => game.summary).join(' and ')
      const summary =
        games ||
        directory.subject?.summary ||
        (inner.length > 0 ? `a part of ${root.summary}` : root.summary)
      return new Tree(trunk, summary, prefix, services.selection, services.inodes, cache, close)
    } catch (error) {
      close()
      throw error
    }
  }

  describe(path: string, node: TreeNode): Stat {
    return describe(path, node, this.prefix)
  }

  /** Whether `only` names this path or a folder above it. Any other folder is there for what it may hold. */
  picks(path: string): boolean {
    return this.selection?.picks(childPath(this.prefix, path)) ?? true
  }

  /** A quick `find` for paths of the form /a/b. `undefined` means that `find` has to be asked. */
  known(path: string): TreeNode | undefined {
    const root = this.currentRoot()
    let node: TreeNode | undefined = root instanceof Promise ? undefined : root
    for (let start = 1, end; start < path.length; start = end + 1) {
      end = path.indexOf('/', start)
      if (end < 0) end = path.length
      node = node?.type === 'directory' ? node.known(path.slice(start, end)) : undefined
    }
    return node
  }

  /** Links are not followed. */
  async find(path: string): Promise<TreeNode> {
    let node: TreeNode | undefined = await this.currentRoot()
    for (const name of namesIn(path)) {
      if (node.type !== 'directory') throw new RetroError('ENOTDIR', `${path}: not a directory`)
      node = await node.lookup(name)
      if (!node) throw new RetroError('ENOENT', `${path}: no such file or directory`)
    }
    return node
  }

  async findDirectory(path: string): Promise<DirectoryNode> {
    const node = await this.find(path)
    if (node.type !== 'directory') throw new RetroError('ENOTDIR', `${path}: not a directory`)
    return node
  }

  async findFile(path: string): Promise<FileNode> {
    const node = await this.find(path)
    if (node.type === 'directory') throw new RetroError('EISDIR', `${path}: is a directory`)
    if (node.type === 'link') throw invalid(`${path}: is a link to ${node.target}`)
    return node
  }
}

/** Everything below a directory, parents first. One that cannot be listed has logged why. */
export async function* walk(
  directory: DirectoryNode,
  parent = '',
  unentered?: ReadonlySet<string>,
): AsyncGenerator<{ path: string; node: TreeNode }> {
  for (const node of await directory.list().catch(() => [])) {
    const path = childPath(parent, node.identity.name)
    yield { path, node }
    if (node.type === 'directory' && !unentered?.has(path)) yield* walk(node, path, unentered)
  }
}
