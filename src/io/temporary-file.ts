import { closeSync, mkdtempSync, openSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { readFully } from './disk-file.js'
import { causeOf, RetroError } from './errors.js'

function writing<T>(action: () => T): T {
  try {
    return action()
  } catch (error) {
    throw new RetroError(
      'ENOSPC',
      `cannot write a temporary file in ${tmpdir()}: ${causeOf(error)}; make room there or set TMPDIR`,
    )
  }
}

function openUnlinked(): number {
  const folder = mkdtempSync(join(tmpdir(), 'mount-retro-'))
  try {
    return openSync(join(folder, 'spill'), 'wx+', 0o600)
  } finally {
    rmSync(folder, { recursive: true })
  }
}

/** A file with no name, so that its space comes back however the process ends. */
export class TemporaryFile {
  size = 0
  private descriptor = writing(openUnlinked)

  append(bytes: Buffer): void {
    writing(() => writeFileSync(this.descriptor, bytes))
    this.size += bytes.length
  }

  /** Bytes past the end read as zeros. */
  readInto(target: Buffer, offset: number): void {
    readFully(this.descriptor, target, offset)
    target.fill(0, Math.min(target.length, Math.max(0, this.size - offset)))
  }

  close(): void {
    closeSync(this.descriptor)
    // The number will be given to another file.
    this.descriptor = -1
  }
}
