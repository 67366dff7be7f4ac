/** Which files of a folder make up a game, going by their names. */
import type { FileEntry, Neighbours } from '../../format.js'

export const KINDS = ['logic', 'picture', 'view', 'sound'] as const
export type Kind = (typeof KINDS)[number]

const VERSION_2_TABLES = ['logdir', 'picdir', 'viewdir', 'snddir']
const MAX_VOLUMES = 16

export interface Layout {
  version: 2 | 3
  /** In version 2, one for each kind, though any may be missing. In version 3, one for all. */
  directories: (FileEntry | undefined)[]
  /** What the volumes' names start with, if they are not plain. */
  prefix: string
  volumes: Map<number, FileEntry>
}

/** Amiga and Macintosh games have plain VOL.n, whatever their directory is called. */
export function volumesIn(folder: Neighbours, prefix: string): Map<number, FileEntry> {
  const volumes = new Map<number, FileEntry>()
  for (let number = 0; number < MAX_VOLUMES; number++) {
    const file = folder.find(`${prefix}vol.${number}`)
    if (file) volumes.set(number, file)
  }
  return volumes.size > 0 || prefix === '' ? volumes : volumesIn(folder, '')
}

/** The likeliest first. Amiga games have DIRS. */
export function layoutsIn(folder: Neighbours): Layout[] {
  const layouts: Omit<Layout, 'volumes'>[] = []
  const tables = VERSION_2_TABLES.map(name => folder.find(name))
  if (tables.some(Boolean)) layouts.push({ version: 2, directories: tables, prefix: '' })
  for (const file of folder.matching(/^(\w{1,5}dir|dirs)$/i)) {
    if (!VERSION_2_TABLES.includes(file.name.toLowerCase())) {
      layouts.push({ version: 3, directories: [file], prefix: file.name.replace(/dirs?$/i, '') })
    }
  }
  return layouts.map(layout => ({ ...layout, volumes: volumesIn(folder, layout.prefix) }))
}

export function filesOf({ directories, volumes }: Layout): FileEntry[] {
  return [...directories.filter(file => file !== undefined), ...volumes.values()]
}
