import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { causeOf, Failure } from '../io/errors.js'
import { clamp } from '../io/numbers.js'
import type { ByteSource } from '../io/source.js'

function writing<T>(action: () => T): T {
  try {
    return action()
  } catch (error) {
    const problem = `cannot write a temporary file in ${tmpdir()}: ${causeOf(error)}`
    throw new Failure(`${problem}; make room there or set TMPDIR`, 'ENOSPC')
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

/** A temporary file with no name, so that its space comes back however the process ends. */
export class SpillFile implements ByteSource {
  size = 0
  private descriptor = writing(openUnlinked)

  static async of(chunks: AsyncIterable<Buffer> | Buffer[]): Promise<SpillFile> {
    const file = new SpillFile()
    try {
      for await (const chunk of chunks) {
        writing(() => writeFileSync(file.descriptor, chunk))
        file.size += chunk.length
      }
      return file
    } catch (error) {
      file.close()
      throw error
    }
  }

  /** Bytes past the end read as zeros. */
  readInto(target: Buffer, offset: number): void {
    const length = clamp(this.size - offset, 0, target.length)
    for (let done = 0; done < length;) {
      const count = readSync(this.descriptor, target, done, length - done, offset + done)
      if (count === 0) throw new Failure(`a temporary file in ${tmpdir()} has been cut short`)
      done += count
    }
    target.fill(0, length)
  }

  close(): void {
    const { descriptor } = this
    // The number will be given to another file.
    this.descriptor = -1
    try {
      closeSync(descriptor)
    } catch {
      // The descriptor is released all the same, and its data is no longer wanted.
    }
  }
}
