/** The part of a tree that `--only` picks. */
import { createRequire } from 'node:module'
import type * as Glob from 'minimatch'
import { pathOf, type ScopedLog } from '../diagnostics/log.js'
import type { Sibling } from '../formats/format.js'
import { childPath, namesIn } from '../io/paths.js'
import type { TreeNode } from './nodes.js'

export class PathFilter {
  private readonly globs: Glob.Minimatch[]

  /** `prefix` is where the patterns' root lies in the tree. */
  constructor(
    patterns: readonly string[],
    private readonly prefix: string,
  ) {
    const { Minimatch, escape } = createRequire(import.meta.url)('minimatch') as typeof Glob
    const options = { dot: true, nocomment: true, nonegate: true }
    this.globs = patterns
      // Disks' names are full of brackets, so a pattern also matches itself.
      .flatMap(pattern => [...new Set([pattern, escape(pattern)])])
      .map(pattern => (/\/./.test(pattern) ? '' : '**/') + namesIn(pattern).join('/'))
      .flatMap(pattern => [pattern, `${pattern}/**`])
      .map(pattern => new Minimatch(pattern, options))
  }

  /** Whether the path matches, or lies in a folder that does. */
  picks(path: string): boolean {
    return this.test(path, false)
  }

  /** Whether anything below the path might match. */
  mayHold(path: string): boolean {
    return this.test(path, true)
  }

  private test(path: string, isPartial: boolean): boolean {
    if (this.prefix && !path.startsWith(`${this.prefix}/`)) return isPartial
    const below = this.prefix ? path.slice(this.prefix.length + 1) : path
    return this.globs.some(glob => glob.match(below, isPartial))
  }
}

/** Applies a `PathFilter` to one directory's nodes, and to what is logged about them. */
export class DirectoryFilter {
  /** The suffixes of all the siblings that the directory's entries have. */
  private readonly suffixes = new Set<string>()
  private readonly withDroppedSiblings = new Set<string>()
  private waiting: { name: string; stem: string; report: () => void }[] | undefined = []

  constructor(
    private readonly filter: PathFilter,
    private readonly directory: string,
  ) {}

  keeps(name: string, isDirectory: boolean): boolean {
    const path = childPath(this.directory, name)
    return isDirectory ? this.filter.mayHold(path) : this.filter.picks(path)
  }

  /** The siblings that are picked. Only these are sized, which for a text is most of the work. */
  among(name: string, stem: string, siblings: readonly Sibling[]): Sibling[] {
    for (const { suffix } of siblings) this.suffixes.add(suffix)
    const kept = siblings.filter(({ suffix, content }) =>
      this.keeps(stem + suffix, Array.isArray(content)),
    )
    if (kept.length < siblings.length) this.withDroppedSiblings.add(name)
    return kept
  }

  /** Whether the entry has siblings that are not picked. */
  hasDropped(name: string): boolean {
    return this.withDroppedSiblings.has(name)
  }

  /**
   * An entry with a broken header gets no siblings, so whether that costs anything picked is judged
   * by the siblings of its neighbours. What is written to this log therefore waits for `apply`.
   */
  deferred(log: ScopedLog, name: string, stem: string): ScopedLog {
    return log.through((diagnostic, report) => {
      if (!this.waiting || diagnostic.isTransient) report(diagnostic)
      else this.waiting.push({ name, stem, report: () => report(diagnostic) })
    })
  }

  /** The directory's log, without what concerns paths that are not picked. */
  forAudit(log: ScopedLog): ScopedLog {
    return log.through((diagnostic, report) => {
      if (this.keeps(pathOf(diagnostic).slice(log.path.length + 1), true)) report(diagnostic)
    })
  }

  /** The nodes that are kept, once all the directory's entries have been read. */
  apply(nodes: readonly TreeNode[]): TreeNode[] {
    for (const { name, stem, report } of this.waiting ?? []) {
      const costsPicked = [...this.suffixes].some(suffix => this.keeps(stem + suffix, false))
      if (this.keeps(name, this.suffixes.size === 0) || costsPicked) report()
    }
    this.waiting = undefined
    return nodes.filter(node => this.keeps(node.identity.name, node.type === 'directory'))
  }
}
