/** The `Neighbours` that formats are given: the files of a folder, by the names that their game knows. */
import type { Entry, FileEntry, Neighbours } from '../formats/format.js'
import { isTransient, located } from '../io/errors.js'
import { perKey } from '../io/memo.js'
import { addTo } from '../io/numbers.js'
import { areSame, type Generation } from '../watch/generation.js'
import { type FolderView, type Named, namesOfView, select } from './folder-view.js'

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

const byLowerCase = perKey((names: readonly Named[]) => {
  const groups = new Map<string, Named[]>()
  for (const each of names) addTo(groups, withoutVersion(each.name).toLowerCase(), each)
  return groups
})

/** A choice among names. It is put to a folder's files for a format, and to its bare names to notice change. */
type Question = <T extends Named>(names: readonly T[]) => readonly T[]

function filesAmong(entries: readonly Entry[]): FileEntry[] {
  return entries.filter(entry => entry.type === 'file').map(underGameName)
}

/** A file that could not be looked at must not be taken for an absent one. */
function checked(files: readonly FileEntry[]): readonly FileEntry[] {
  const failed = files.find(file => isTransient(file.failure))
  if (failed) throw located(failed.name, failed.failure)
  return files
}

function neighboursBy(ask: (key: string, question: Question) => readonly FileEntry[]): Neighbours {
  return {
    get files() {
      return ask('*', names => names)
    },
    matching: pattern => [
      ...ask(String(pattern), names =>
        names.filter(({ name }) => pattern.test(withoutVersion(name))),
      ),
    ],
    find: name =>
      ask(
        `=${name}`,
        <T extends Named>(names: readonly T[]) =>
          (byLowerCase(names).get(name.toLowerCase()) ?? []) as T[],
      )[0],
  }
}

export function neighboursAmong(entries: readonly Entry[]): Neighbours {
  const files = filesAmong(entries)
  return neighboursBy((_, question) => checked(question(files)))
}

/** Gives the neighbours in `folder`. Where that is watched, `generation` depends on each answer that they give. */
export function neighboursIn(
  folder: FolderView | undefined,
  generation: Generation,
): () => Promise<Neighbours> {
  const answers = new Map<string, readonly FileEntry[]>()
  const isWatched = folder?.isOnDisk && generation.watcher.mode
  let files: readonly FileEntry[] = []
  /** The names that `files` were read for, unless one of them has to be looked at again. */
  let readFor: readonly Named[] | undefined

  const neighbours = neighboursBy((key, question) => {
    if (!isWatched) return checked(question(files))
    if (!answers.has(key)) {
      const pick = perKey(question)
      answers.set(key, checked(question(files)))
      generation.track(pick, answers.get(key)!, async () => filesAmong(await select(folder, pick)))
    }
    return answers.get(key)!
  })

  return async () => {
    const names = await namesOfView(folder)
    if (names !== readFor) {
      const found = filesAmong((await folder?.entries(names)) ?? [])
      if (!areSame(found, files)) files = found
      readFor = files.some(file => isTransient(file.failure)) ? undefined : names
    }
    return neighbours
  }
}
