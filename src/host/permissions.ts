/** How the permissions of real files pass to what is found inside them, or made from them. */
import type { Attributes, Entry, FileEntry } from '../formats/format.js'

const READ = 0o444
const READ_AND_EXECUTE = 0o555

const EARLIEST_DATE = Date.UTC(1902, 0)
const LATEST_DATE = Date.UTC(2400, 0)

/** File systems hold no other dates, and an archive that has one means none. */
function shownDate(mtimeMs: number): number {
  return mtimeMs >= EARLIEST_DATE && mtimeMs <= LATEST_DATE ? Math.floor(mtimeMs) : 0
}

export function attributesOnDisk({ mode, uid, gid, mtimeMs }: Attributes): Attributes {
  return { mode: mode & READ_AND_EXECUTE, uid, gid, mtimeMs: shownDate(mtimeMs) }
}

export function hasSamePermissions(a: Attributes, b: Attributes): boolean {
  return a.mode === b.mode && a.uid === b.uid && a.gid === b.gid
}

/** For something found inside `outer`: open to those who may read that. */
export function inherited(outer: Attributes, isDirectory: boolean): Attributes {
  const readers = outer.mode & READ
  const mode = isDirectory ? readers | (readers >> 2) : readers
  return mode === outer.mode ? outer : { ...outer, mode }
}

/** The same attributes, closed to whoever lacks the `needed` permission on `guard`. */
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

/** The same attributes, open only to those who may also read all of `files`. */
export function guardedByAll(attributes: Attributes, files: readonly FileEntry[] = []): Attributes {
  return files.reduce(
    (result, file) => guarded(result, file.attributes ?? result, 'read'),
    attributes,
  )
}

/** `outer` belongs to the entry's folder, or to the raw file that it is made from. */
export function attributesOf(entry: Entry, outer: Attributes): Attributes {
  const base = entry.attributes ?? inherited(outer, entry.type === 'folder')
  const mtimeMs = shownDate(entry.mtimeMs ?? base.mtimeMs)
  return guardedByAll(
    mtimeMs === base.mtimeMs ? base : { mode: base.mode, uid: base.uid, gid: base.gid, mtimeMs },
    entry.dependsOn,
  )
}
