/** A plug-in's entries as the tree's. */
import { checkLimit } from '../../io/limits.js'
import type * as Plugin from '../../plugin/types.js'
import { folderOf } from '../common/folder.js'
import type { Entry, FileEntry, Log } from '../format.js'
import { isUnpacked, sourceFrom } from './bytes.js'
import { siblingsFrom } from './decoded.js'
import type { Guard } from './guard.js'

function fileFrom(entry: Plugin.FileEntry, guard: Guard): FileEntry {
  const { name, bytes } = entry
  const file: FileEntry = { type: 'file', name, bytes: sourceFrom(bytes, guard) }
  // The tree looks into any file that does not name its own siblings.
  if (entry.siblings !== undefined || !(entry.recognise ?? !isUnpacked(bytes))) {
    file.siblings = async log => {
      const decoded = await guard.run(() => (entry.siblings ? entry.siblings() : []))
      guard.expect(Array.isArray(decoded), 'siblings gave no list')
      return siblingsFrom(decoded, guard, log)
    }
  }
  return file
}

/** Folders may share their children or hold themselves, so all entries are counted together. */
export function entriesFrom(top: readonly Plugin.Entry[], guard: Guard, topLog: Log): Entry[] {
  let count = 0
  function convert(entries: readonly Plugin.Entry[], log: Log, depth: number): Entry[] {
    guard.expect(Array.isArray(entries), 'children are no list')
    count += entries.length
    checkLimit('entries', count)
    checkLimit('folderDepth', depth)
    return guard.each(entries, log, entry => {
      const { name, date } = entry
      guard.expect(typeof name === 'string', 'an entry has no name')
      guard.expect(date === undefined || date instanceof Date, `the date of ${name} is no Date`)
      guard.expect('children' in entry || Boolean(entry.bytes), `${name} has no bytes`)
      const converted =
        'children' in entry
          ? folderOf(name, convert(entry.children, log.about(name), depth + 1))
          : fileFrom(entry, guard)
      if (date && !Number.isNaN(date.getTime())) converted.mtimeMs = date.getTime()
      return converted
    })
  }
  return convert(top, topLog, 0)
}
