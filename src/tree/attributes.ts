import type { Attributes, Entry, FileEntry } from '../formats/format.js'

const READ = 0o444
const READ_AND_EXECUTE = 0o555

export function ownAttributes({ mode, uid, gid, mtimeMs }: Attributes): Attributes {
  return { mode: mode & READ_AND_EXECUTE, uid, gid, mtimeMs: Math.max(0, Math.floor(mtimeMs)) }
}

/** For something found inside `origin`: open to those who may read that. */
export function inherited(origin: Attributes, isDirectory: boolean): Attributes {
  const readers = origin.mode & READ
  const mode = isDirectory ? readers | (readers >> 2) : readers
  return mode === origin.mode ? origin : { ...origin, mode }
}

/** Closed to whoever lacks the `needed` permission on `guard`. */
export function guarded(
  attributes: Attributes,
  guard: Attributes,
  needed: 'read' | 'enter',
): Attributes {
  const granted = needed === 'read' ? guard.mode & READ : (guard.mode << 2) & READ
  const others = granted & 0o004
  const owner = guard.uid === attributes.uid ? granted & 0o400 : others << 6
  const group = guard.gid === attributes.gid ? granted & 0o040 : others << 3
  const readers = owner | group | others
  const mode = attributes.mode & (readers | (readers >> 2))
  return mode === attributes.mode ? attributes : { ...attributes, mode }
}

/** Open only to those who may also read all of `files`. */
export function borrowing(attributes: Attributes, files: readonly FileEntry[] = []): Attributes {
  return files.reduce(
    (result, file) => guarded(result, file.attributes ?? result, 'read'),
    attributes,
  )
}

/** `origin` is the entry's folder, or the raw file that it is made from. */
export function attributesOf(entry: Entry, origin: Attributes): Attributes {
  const base = entry.attributes ?? inherited(origin, entry.type === 'folder')
  const dated =
    entry.mtimeMs === undefined
      ? base
      : { ...base, mtimeMs: Math.max(0, Math.floor(entry.mtimeMs)) }
  return borrowing(dated, entry.dependsOn)
}
