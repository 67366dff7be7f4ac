/** Writes below a folder without following a link, replacing a file or leaving half of one. */
import {
  closeSync,
  existsSync,
  futimesSync,
  linkSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  symlinkSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import type { Attributes } from '../../src/formats/format.js'
import { codeOf } from '../../src/io/errors.js'
import { type ByteSource, chunksOf } from '../../src/io/source.js'
import { yieldToLoop } from '../../src/io/tasks.js'
import { ANY_NAME, type NameRules } from '../../src/vfs/portable-names.js'

const OWNER_READ_WRITE = 0o600
const OWNER_ALL = 0o700
const DRAFT_NAME = /^\.mount-retro-(\d+)-[\da-f-]{36}\.part$/

function isRunning(processId: number): boolean {
  try {
    return process.kill(processId, 0)
  } catch (error) {
    return codeOf(error) === 'EPERM'
  }
}

/** A run that was killed outright could not remove the file that it was writing. */
export function removeStaleDrafts(folder: string): void {
  if (!lstatSync(folder, { throwIfNoEntry: false })?.isDirectory()) return
  for (const name of readdirSync(folder)) {
    const writer = DRAFT_NAME.exec(name)?.[1]
    if (writer && !isRunning(Number(writer))) rmSync(join(folder, name), { force: true })
  }
}

const draftName = (): string => `.mount-retro-${process.pid}-${crypto.randomUUID()}.part`

/** Makes an empty file for as long as `look` takes. Gives `undefined` if the name is refused. */
function withTrialFile<T>(path: string, look: () => T): T | undefined {
  try {
    closeSync(openSync(path, 'wx'))
  } catch {
    return undefined
  }
  try {
    return look()
  } finally {
    rmSync(path, { force: true })
  }
}

/** Found by trying, since a stick or a share may have any file system. Wine takes names that Windows does not. */
export function nameRulesOf(folder: string): NameRules {
  if (process.platform === 'win32') return { isWindows: true, ignoresCase: true }
  const name = draftName()
  const ignoresCase = withTrialFile(join(folder, name), () =>
    isTaken(join(folder, name.toUpperCase())),
  )
  // A folder that takes no file at all is reported by the first real one.
  if (ignoresCase === undefined) return ANY_NAME
  return { isWindows: !withTrialFile(join(folder, `${name}?:`), () => true), ignoresCase }
}

export function isTaken(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false }) !== undefined
}

/** Tells whether `create` found its name free. */
function created(create: () => void): boolean {
  try {
    create()
    return true
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false
    throw error
  }
}

/** An existing directory will do, but not a link to one. */
export function placeDirectory(path: string, { mode }: Attributes): boolean {
  return created(() => mkdirSync(path, mode | OWNER_ALL)) || lstatSync(path).isDirectory()
}

export function placeLink(path: string, target: string): boolean {
  return created(() => symlinkSync(target, path))
}

/** A hard link cannot replace anything. Without them, as on FAT, looking first has to do. */
function publish(draft: string, path: string): boolean {
  try {
    return created(() => linkSync(draft, path))
  } catch {
    return !isTaken(path) && created(() => renameSync(draft, path))
  }
}

export async function placeFile(
  path: string,
  bytes: ByteSource,
  { mode, mtimeMs }: Attributes,
): Promise<boolean> {
  const draft = join(dirname(path), draftName())
  const discard = (): void => {
    if (existsSync(draft)) unlinkSync(draft)
  }
  const descriptor = openSync(draft, 'wx', mode | OWNER_READ_WRITE)
  process.once('exit', discard)
  try {
    for await (const chunk of chunksOf(bytes)) {
      writeFileSync(descriptor, chunk)
      await yieldToLoop()
    }
    // Node takes a negative number for the present time.
    futimesSync(descriptor, new Date(mtimeMs), new Date(mtimeMs))
    return publish(draft, path)
  } finally {
    closeSync(descriptor)
    discard()
    process.off('exit', discard)
  }
}
