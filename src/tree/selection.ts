/** The part of a tree that `--only` picks. */
import { createRequire } from 'node:module'
import type * as Glob from 'minimatch'
import type { Sibling } from '../formats/format.js'
import { childPath, namesIn } from './paths.js'
import type { Place } from './place.js'

export class Selection {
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

  /** Whether it matches, or lies in a folder that does. */
  picks(path: string): boolean {
    return this.test(path, false)
  }

  /** Whether anything below it might match. */
  mayHold(path: string): boolean {
    return this.test(path, true)
  }

  private test(path: string, isPartial: boolean): boolean {
    if (this.prefix && !path.startsWith(`${this.prefix}/`)) return isPartial
    const below = this.prefix ? path.slice(this.prefix.length + 1) : path
    return this.globs.some(glob => glob.match(below, isPartial))
  }
}

/**
 * One directory's share of a selection. An entry with a broken header gets no siblings, so whether
 * that costs anything picked is judged by the siblings that its neighbours have.
 */
export class Picking {
  private readonly suffixes = new Set<string>()
  private held: { paths: [own: string, stem: string]; release: () => void }[] | undefined = []

  constructor(
    private readonly selection: Selection,
    private readonly directory: string,
  ) {}

  keeps(name: string, isDirectory: boolean): boolean {
    const path = childPath(this.directory, name)
    return isDirectory ? this.selection.mayHold(path) : this.selection.picks(path)
  }

  /** Only these need to be sized, which for a text is most of the work. */
  among(stem: string, siblings: readonly Sibling[]): Sibling[] {
    for (const { suffix } of siblings) this.suffixes.add(suffix)
    return siblings.filter(({ suffix, content }) =>
      this.keeps(stem + suffix, Array.isArray(content)),
    )
  }

  /** What is logged here waits for `settle`. */
  hold(place: Place, name: string, stem: string): Place {
    return place.through((finding, report) => {
      if (this.held) this.held.push({ paths: [name, stem], release: () => report(finding) })
      else report(finding)
    })
  }

  settle(): void {
    for (const {
      paths: [name, stem],
      release,
    } of this.held ?? []) {
      const costsPicked = [...this.suffixes].some(suffix => this.keeps(stem + suffix, false))
      if (this.keeps(name, this.suffixes.size === 0) || costsPicked) release()
    }
    this.held = undefined
  }
}
