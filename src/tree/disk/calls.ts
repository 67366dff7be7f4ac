/** Calls on real paths, each made in the way that suits its drive. Paths stay bytes, since names need not be UTF-8. */
import { lstatSync, readdirSync, readlinkSync, type Stats } from 'node:fs'
import { lstat, readdir, readlink } from 'node:fs/promises'
import { basename, dirname, resolve, sep } from 'node:path'
import { liesIn, slowDriveOf } from '../../io/drives.js'

const SEPARATOR = Buffer.from(sep)
const MAX_LINKS = 40

export function pathIn(folder: Buffer, name: Buffer): Buffer {
  return Buffer.concat(folder.at(-1) === SEPARATOR[0] ? [folder, name] : [folder, SEPARATOR, name])
}

export async function statsOf(path: Buffer): Promise<Stats> {
  return slowDriveOf(path)?.run(() => lstat(path)) ?? lstatSync(path)
}

export async function namesOf(folder: Buffer): Promise<Buffer[]> {
  const options = { encoding: 'buffer' } as const
  return slowDriveOf(folder)?.run(() => readdir(folder, options)) ?? readdirSync(folder, options)
}

/** With a character for each byte. */
export async function targetOf(link: Buffer): Promise<string> {
  return slowDriveOf(link)?.run(() => readlink(link, 'latin1')) ?? readlinkSync(link, 'latin1')
}

export interface Destination {
  path: Buffer
  stats: Stats
  /** The folders that the way leads through. */
  gates: Stats[]
}

/**
 * Where a link ends, unless that is nowhere or in `excluded`. It goes a name at a time, since
 * `realpath` would ask our own mount, which may be waiting for this very answer.
 */
export async function destinationOf(
  link: Buffer,
  excluded: string | undefined,
): Promise<Destination | undefined> {
  const bytesOf = (text: string): Buffer => Buffer.from(text, 'latin1')
  let path = dirname(link.toString('latin1'))
  const pending = [basename(link.toString('latin1'))]
  const gates: Stats[] = []
  for (let links = 0, name; (name = pending.shift()) !== undefined;) {
    const next = resolve(path, name)
    if (excluded !== undefined && liesIn(next, excluded)) return undefined
    const stats = await statsOf(bytesOf(next))
    if (stats.isSymbolicLink()) {
      if (++links > MAX_LINKS) return undefined
      const target = await targetOf(bytesOf(next))
      pending.unshift(
        ...(target.startsWith(sep) ? [sep] : []),
        ...target.split(sep).filter(Boolean),
      )
    } else if (pending.length === 0) return { path: bytesOf(next), stats, gates }
    else {
      gates.push(stats)
      path = next
    }
  }
  return undefined
}
