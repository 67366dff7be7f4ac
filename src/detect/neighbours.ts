/** The `Neighbours` that formats are given: the files of a folder, by the names that their game knows. */
import type { Entry, FileEntry, Neighbours } from '../formats/format.js'
import { isTransient, located } from '../io/errors.js'
import { perKey } from '../io/memo.js'
import type { Generation } from '../watch/generation.js'
import { type FolderView, type Named, namesOfView, select, viewInArchive } from './folder-view.js'

/** A CD without long names leaves `;1` or a dot at the end of a name, even in copies of its files. */
function withoutVersion(name: string): string {
  return name.replace(/(?<=[^.;])\.?(;\d+)?$/, '')
}

const renamed = perKey((file: FileEntry): FileEntry => ({
  ...file,
  name: withoutVersion(file.name),
}))

/** The file as formats get it. It is the same object each time, since formats use it as a key. */
export function underGameName(file: FileEntry): FileEntry {
  return withoutVersion(file.name) === file.name ? file : renamed(file)
}

/** Names seldom differ in letter case alone, so a name has no list unless it does. */
const byLowerCase = perKey((names: readonly Named[]) => {
  const index = new Map<string, Named | Named[]>()
  for (const each of names) {
    const key = withoutVersion(each.name).toLowerCase()
    const earlier = index.get(key)
    index.set(key, earlier ? [earlier, each].flat() : each)
  }
  return index
})

function filesAmong(entries: readonly (Entry | undefined)[]): FileEntry[] {
  return entries.filter(entry => entry?.type === 'file').map(underGameName)
}

/** Each question is answered once. Where the folder is watched, `generation` depends on the answers. */
class FolderNeighbours implements Neighbours {
  private readonly answers = new Map<string, readonly FileEntry[]>()

  constructor(
    private readonly folder: FolderView,
    public names: readonly Named[],
    private readonly generation?: Generation,
  ) {}

  get files(): readonly FileEntry[] {
    return this.ask('*', names => names)
  }

  matching(pattern: RegExp): FileEntry[] {
    const matches = ({ name }: Named): boolean => pattern.test(withoutVersion(name))
    return [...this.ask(String(pattern), names => names.filter(matches))]
  }

  find(name: string): FileEntry | undefined {
    return this.ask(`=${name}`, names =>
      [byLowerCase(names).get(name.toLowerCase()) ?? []].flat(),
    )[0]
  }

  private ask(
    key: string,
    question: (names: readonly Named[]) => readonly Named[],
  ): readonly FileEntry[] {
    const { folder, answers } = this
    if (answers.has(key)) return answers.get(key)!
    const files = filesAmong(question(this.names).map(name => folder.lastSeen(name)))
    // A file that could not be looked at must not be taken for an absent one.
    const failed = files.find(file => isTransient(file.failure))
    if (failed) throw located(failed.name, failed.failure)
    answers.set(key, files)
    if (folder.isOnDisk) {
      const pick = perKey(question)
      this.generation?.track(pick, files, async () => filesAmong(await select(folder, pick)))
    }
    return files
  }
}

export function neighboursAmong(entries: readonly Entry[]): Neighbours {
  return new FolderNeighbours(viewInArchive('', entries, undefined), entries)
}

/** Formats ask without waiting, so each name is looked at before they are given the neighbours. */
export function neighboursIn(
  folder: FolderView,
  generation: Generation,
): () => Promise<Neighbours> {
  const neighbours = new FolderNeighbours(folder, [], generation)
  let unseen: readonly Named[] = []
  return async () => {
    const names = await namesOfView(folder)
    const isSeen = (name: Named): boolean => !isTransient(folder.lastSeen(name)?.failure)
    if (names !== neighbours.names || unseen.length > 0) {
      await folder.entries(names === neighbours.names ? unseen : names)
      unseen = names.filter(name => !isSeen(name))
      neighbours.names = names
    }
    return neighbours
  }
}
