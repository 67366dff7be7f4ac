import { sep } from 'node:path'

/** A real path with one character for each byte, since names on disk need not be UTF-8. */
export type HostPath = string

export function toHostPath(path: string): HostPath {
  return Buffer.from(path).toString('latin1')
}

export function bytesOfPath(path: HostPath): Buffer {
  return Buffer.from(path, 'latin1')
}

export function pathIn(folder: HostPath, name: HostPath): HostPath {
  return folder.endsWith(sep) ? folder + name : folder + sep + name
}

export function liesIn(path: HostPath, folder: HostPath): boolean {
  return path === folder || path.startsWith(pathIn(folder, ''))
}
