import type { Attributes, Entry, FileEntry, Neighbours } from '../formats/format.js'

/** A CD without long names leaves `;1` or a dot at the end of a name, even in copies of its files. */
function withoutVersion(name: string): string {
  return name.replace(/(?<=[^.;])\.?(;\d+)?$/, '')
}

/** A file as the formats get it: under the name that its game knows, and with its permissions. */
export function forFormats(file: FileEntry, attributes: Attributes): FileEntry {
  const name = withoutVersion(file.name)
  return name === file.name && attributes === file.attributes ? file : { ...file, name, attributes }
}

export function neighboursAmong(entries: readonly Entry[]): Neighbours {
  const files = entries.filter(entry => entry.type === 'file')
  const byName = new Map<string, FileEntry>()
  for (const file of files.toReversed()) byName.set(file.name.toLowerCase(), file)
  return {
    files,
    matching: pattern => files.filter(file => pattern.test(file.name)),
    find: name => byName.get(name.toLowerCase()),
  }
}
