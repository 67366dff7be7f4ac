import type { Context, FileEntry } from '../format.js'

/** A file of the same folder, or else of another disk of the set. */
export async function findOnDisks(name: string, context: Context): Promise<FileEntry | undefined> {
  return (
    (await context.neighbours()).find(name) ??
    (await context.otherDisks()).map(disk => disk.find(name)).find(Boolean)
  )
}
