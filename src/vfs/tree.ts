/**
 * The tree of directories and files that a source is shown as. Mounts, commands and the library
 * all go through `Tree`. A `Directory` gives its entries names and inode numbers, and a `LazyEntry`
 * asks src/detect what each one is when it is first needed. docs/architecture.md follows a `stat`
 * and a `read` through it.
 */
import { Cache } from '../cache/cache.js'
import { chooseFormats } from '../detect/format-choice.js'
import { type Reporter, withoutRepeats } from '../diagnostics/log.js'
import type { FolderEntry, Format } from '../formats/format.js'
import { Host, type HostOptions } from '../host/host.js'
import { RetroError } from '../io/errors.js'
import { childPath } from '../io/paths.js'
import { andThen, type MaybePromise } from '../io/tasks.js'
import { Watcher, type WatchMode } from '../watch/watcher.js'
import { ArchiveDirectory } from './archive-directory.js'
import { decodingOptionsOf } from './decoding-options.js'
import { PathFilter } from './filter.js'
import { HostDirectory } from './host-directory.js'
import { Inodes } from './inodes.js'
import type { DirectoryNode, FileNode, TreeNode } from './nodes.js'
import { DEFAULT_CACHE_SIZE, type Options, SHOW_CHOICES } from './options.js'
import { ANY_NAME, type NameRules } from './portable-names.js'
import { RootDirectory } from './root-directory.js'
import type { Services } from './services.js'

export interface TreeOptions extends Options, HostOptions {
  watch?: WatchMode
  /** The watcher's clock, in milliseconds. */
  clock?: () => number
  /** Globs. Files that match none are left out, as are folders that could hold no match. */
  only?: readonly string[]
  /** As `onProblem`, with what the commands need besides. */
  onDiagnostic?: Reporter
}

function invalid(message: string): RetroError {
  return new RetroError('EINVAL', message)
}

async function servicesFor(options: TreeOptions, formats: readonly Format[]): Promise<Services> {
  const { show = 'all', cacheSize = DEFAULT_CACHE_SIZE } = options
  if (!(cacheSize >= 0 && cacheSize <= Number.MAX_SAFE_INTEGER)) {
    throw invalid(`${cacheSize} is no cache size; give a number of bytes`)
  }
  if (!SHOW_CHOICES.includes(show)) {
    throw invalid(`cannot show ${show}; choose from ${SHOW_CHOICES.join(', ')}`)
  }
  const services: Services = {
    formats,
    decoding: await decodingOptionsOf(options),
    inodes: new Inodes(),
    cache: new Cache(cacheSize),
    show,
    createDirectory(identity, source, position) {
      const Kind = source.folder ? HostDirectory : ArchiveDirectory
      return new Kind(identity, source, position, services)
    },
  }
  return services
}

function reporterFor({ onProblem, onDiagnostic }: TreeOptions): Reporter {
  return withoutRepeats(diagnostic => {
    const { severity, archive, entry, cause } = diagnostic
    onProblem?.({ severity, archive, entry, cause })
    onDiagnostic?.(diagnostic)
  })
}

function close({ cache }: Services, { descriptors }: Host): void {
  cache.clear()
  descriptors.closeAll()
}

export class Tree {
  /** Shows the root as another directory, which may hold more. The gallery sets it. */
  overlay = (root: DirectoryNode): DirectoryNode => root
  /** What the file system asks of names, if the tree is being extracted. The gallery's links follow it. */
  nameRules: NameRules = ANY_NAME
  /** What was found, for people. */
  summary = ''

  private constructor(
    private readonly top: RootDirectory,
    readonly services: Services,
    private readonly host: Host,
  ) {}

  /** `source` is a path, or a folder that exists only in memory. */
  static async open(source: string | FolderEntry, options: TreeOptions = {}): Promise<Tree> {
    const { forSource, within } = chooseFormats(options.format, options.plain, options.formats)
    const services = await servicesFor(options, within)
    const host = new Host(options, new Watcher(options.watch, options.clock))
    try {
      const report = reporterFor(options)
      const top = await RootDirectory.open({ source, choice: forSource, report, host, services })
      const tree = new Tree(top, services, host)
      await tree.checkPaletteId()
      if (options.only?.length) services.filter = new PathFilter(options.only, top.prefix)
      tree.summary = await tree.describeRoot()
      return tree
    } catch (error) {
      close(services, host)
      throw error
    }
  }

  /** The root as it was last seen. */
  get root(): DirectoryNode {
    return this.overlay(this.top.directory)
  }

  /** The path of the root within the file or folder that was opened. */
  get prefix(): string {
    return this.top.prefix
  }

  /** The size of a source file, or 0 for a folder. */
  get sourceSize(): number {
    return this.top.opened.size
  }

  get followsLinks(): boolean {
    return this.host.options.followLinks ?? false
  }

  get watcher(): Watcher {
    return this.host.watcher
  }

  /** The root, after another look at a watched source if one is due. */
  currentRoot(): MaybePromise<DirectoryNode> {
    return andThen(this.top.current(), this.overlay)
  }

  /** As `currentRoot`, without the overlay. */
  currentPlainRoot(): MaybePromise<DirectoryNode> {
    return this.top.current()
  }

  /** Whether `only` names this path or a folder above it. Any other folder is there for what it may hold. */
  picks(path: string): boolean {
    return this.services.filter?.picks(childPath(this.prefix, path)) ?? true
  }

  /** The node at a path, without a promise if every step is known already. Links are not followed. */
  resolve(path: string): MaybePromise<TreeNode> {
    return andThen(this.currentRoot(), root => resolveFrom(root, path, 0))
  }

  async find(path: string): Promise<TreeNode> {
    return this.resolve(path)
  }

  async findDirectory(path: string): Promise<DirectoryNode> {
    return asDirectory(await this.resolve(path), path)
  }

  async findFile(path: string): Promise<FileNode> {
    return asFile(await this.resolve(path), path)
  }

  close(): void {
    close(this.services, this.host)
  }

  private async checkPaletteId(): Promise<void> {
    const { hasPalette, directory } = this.top.opened
    const { palette } = this.services.decoding
    if (typeof palette !== 'string' || !hasPalette || (await hasPalette(palette))) return
    const problem = `no entry ${palette} with a palette, and no such file; --list shows the entries`
    throw invalid(`${directory.log.archive}: ${problem}`)
  }

  private async describeRoot(): Promise<string> {
    const { directory, opened } = this.top
    const games = (await directory.games()).map(game => game.summary).join(' and ')
    const whole = directory === opened.directory ? opened.summary : `a part of ${opened.summary}`
    return games || directory.detection?.summary || whole
  }
}

/** Follows `path` from the character at `start` on. fuse-native calls this for every request, so it splits nothing. */
function resolveFrom(
  from: TreeNode | undefined,
  path: string,
  start: number,
): MaybePromise<TreeNode> {
  let node = from
  while (node && start < path.length) {
    const slash = path.indexOf('/', start)
    const name = path.slice(start, slash < 0 ? undefined : slash)
    start += name.length + 1
    if (name === '' || name === '.') continue
    const child = asDirectory(node, path).lookup(name)
    if (child instanceof Promise) return child.then(found => resolveFrom(found, path, start))
    node = child
  }
  if (!node) throw new RetroError('ENOENT', `${path}: no such file or directory`)
  return node
}

export function asDirectory(node: TreeNode, path: string): DirectoryNode {
  if (node.type !== 'directory') throw new RetroError('ENOTDIR', `${path}: not a directory`)
  return node
}

export function asFile(node: TreeNode, path: string): FileNode {
  if (node.type === 'directory') throw new RetroError('EISDIR', `${path}: is a directory`)
  if (node.type === 'link') throw invalid(`${path}: is a link to ${node.target}`)
  return node
}
