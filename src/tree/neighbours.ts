import type { Entry, FileEntry, Neighbours } from '../formats/format.js'

export function neighboursAmong(entries: readonly Entry[]): Neighbours {
  const files = entries.filter(entry => entry.type === 'file')
  const byName = new Map<string, FileEntry>()
  for (const file of files.toReversed()) byName.set(file.name.toLowerCase(), file)
  return { files, find: name => byName.get(name.toLowerCase()) }
}
