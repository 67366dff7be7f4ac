/** System calls on real paths, each made in the way that suits the path's drive. */
import { lstatSync, readdirSync, readlinkSync, type Stats } from 'node:fs'
import { lstat, readdir, readlink } from 'node:fs/promises'
import { basename, dirname, resolve, sep } from 'node:path'
import { codeOf } from '../io/errors.js'
import { slowDriveOf } from './drives.js'
import { bytesOfPath, type HostPath, liesIn } from './host-path.js'

const MAX_LINKS = 40

export async function statsOf(path: HostPath): Promise<Stats> {
  const bytes = bytesOfPath(path)
  return slowDriveOf(path)?.run(() => lstat(bytes)) ?? lstatSync(bytes)
}

export async function namesOf(folder: HostPath): Promise<HostPath[]> {
  const bytes = bytesOfPath(folder)
  return slowDriveOf(folder)?.run(() => readdir(bytes, 'latin1')) ?? readdirSync(bytes, 'latin1')
}

export async function targetOf(link: HostPath): Promise<HostPath> {
  const bytes = bytesOfPath(link)
  return slowDriveOf(link)?.run(() => readlink(bytes, 'latin1')) ?? readlinkSync(bytes, 'latin1')
}

/** Whether a call failed because its path leads to nothing. */
export function isMissing(error: unknown): boolean {
  return codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR'
}

/** What a path leads to. */
export interface Destination {
  path: HostPath
  stats: Stats
  /** The folders that a link has led through. */
  passed: Stats[]
}

/**
 * Where a link ends, unless that is in a loop or in `excluded`. It goes a name at a time, since
 * `realpath` would ask our own mount, which may be waiting for this very answer.
 */
export async function resolveLink(
  link: HostPath,
  excluded: HostPath | undefined,
  stat: (path: HostPath) => Promise<Stats>,
): Promise<Destination | undefined> {
  const pending = [basename(link)]
  const passed: Stats[] = []
  let folder = dirname(link)
  let links = 0
  while (pending.length > 0 && links <= MAX_LINKS) {
    const path = resolve(folder, pending.shift()!)
    if (excluded !== undefined && liesIn(path, excluded)) return undefined
    const stats = await stat(path)
    if (stats.isSymbolicLink()) {
      const target = await targetOf(path)
      pending.unshift(...target.split(sep).filter(Boolean))
      if (target.startsWith(sep)) pending.unshift(sep)
      links++
    } else if (pending.length > 0) {
      passed.push(stats)
      folder = path
    } else return { path, stats, passed }
  }
  return undefined
}
