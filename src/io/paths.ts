/** Paths start at the root, which is ''. */

export function childPath(parent: string, name: string): string {
  return parent ? `${parent}/${name}` : name
}

/** Slashes at either end and `.` make no difference. */
export function namesIn(path: string): string[] {
  return path.split('/').filter(name => name !== '' && name !== '.')
}
