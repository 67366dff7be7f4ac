import type { Attributes } from '../formats/format.js'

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

/** For something made from several files: open only to those who may read them all. */
export function strictest(all: readonly Attributes[]): Attributes {
  return all.reduce((common, { mode, uid, gid, mtimeMs }) => {
    const others = mode & 0o007
    const owner = uid === common.uid ? mode & 0o700 : others << 6
    const group = gid === common.gid ? mode & 0o070 : others << 3
    return {
      ...common,
      mode: common.mode & (owner | group | others),
      mtimeMs: Math.max(common.mtimeMs, mtimeMs),
    }
  })
}
