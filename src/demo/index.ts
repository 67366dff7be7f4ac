/** A small game of our own in every format. It exists only in memory. */
import { folderOf } from '../formats/folder.js'
import type { FolderEntry } from '../formats/format.js'
import { fromBytes } from '../io/source.js'
import { writeAdf } from '../writers/adf.js'
import type { Files } from '../writers/files.js'
import { writeIso } from '../writers/iso.js'
import { writeZip } from '../writers/zip.js'
import { agiDemo } from './agi.js'
import { algDemo } from './alg.js'
import { blbDemo } from './blb.js'
import { cineDemo } from './cine.js'
import { kingsBountyDemo } from './kings-bounty.js'

const MADE_ON = Date.UTC(1996, 9, 31)

export function demoFiles(): Files {
  const [agi, laser, bounty] = [agiDemo(), algDemo(), kingsBountyDemo()]
  return {
    'neverhood.blb': blbDemo(),
    agi,
    cinematique: cineDemo(),
    'kings-bounty': bounty,
    'laser.lib': laser,
    disks: {
      'agi.zip': writeZip({ GAME: agi }),
      'laser.iso': writeIso({ 'LASER.LIB': laser }),
      'bounty.adf': writeAdf({ GAME: bounty }),
    },
  }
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
