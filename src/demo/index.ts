/** A small game of our own in every format. It exists only in memory. */
import { folderOf } from '../formats/common/folder.js'
import type { FolderEntry } from '../formats/format.js'
import { fromBytes } from '../io/source.js'
import type { Files } from '../writers/files.js'
import { samples } from './samples/index.js'

const MADE_ON = Date.UTC(1996, 9, 31)

export function demoFiles(): Files {
  const root: Files = {}
  for (const { folder, files } of samples) {
    if (folder === undefined) Object.assign(root, files())
    else root[folder] = { ...(root[folder] as Files | undefined), ...files() }
  }
  return root
}

function entriesOf(name: string, files: Files): FolderEntry {
  return folderOf(
    name,
    Object.entries(files).map(([name, content]) =>
      Buffer.isBuffer(content)
        ? { type: 'file', name, bytes: fromBytes(content) }
        : entriesOf(name, content),
    ),
  )
}

/** Files in memory as a source. */
export function memoryFolder(name: string, files: Files): FolderEntry {
  const attributes = {
    mode: 0o555,
    uid: process.getuid?.() ?? 0,
    gid: process.getgid?.() ?? 0,
    mtimeMs: MADE_ON,
  }
  return { ...entriesOf(name, files), attributes }
}

export function demoFolder(): FolderEntry {
  return memoryFolder('demo', demoFiles())
}
