/** A folder in memory, as the writers of containers take it. */
export interface Files {
  [name: string]: Buffer | Files
}

/** Every file with its path. */
export function flatten(files: Files, prefix = ''): [path: string, data: Buffer][] {
  return Object.entries(files).flatMap(([name, content]) =>
    Buffer.isBuffer(content)
      ? [[prefix + name, content] as [string, Buffer]]
      : flatten(content, `${prefix}${name}/`),
  )
}
