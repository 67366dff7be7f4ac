import { clamp } from '../../src/io/numbers.js'
import type { ByteSource } from '../../src/io/source.js'
import { andThen, type MaybePromise } from '../../src/io/tasks.js'
import type { FileNode } from '../../src/vfs/nodes.js'

/** A wrong guess at the next file must not hold up other readers. */
const MAX_AHEAD_BYTES = 512 * 1024

/** Reads for the kernel, which may ask past the end of a file. */
export class FileReader {
  /** The file that a reader who walks a folder would ask for next. */
  private expected: ByteSource | undefined

  /** Tells how many bytes it gave. */
  read(file: FileNode, target: Buffer, offset: number): MaybePromise<number> {
    const count = clamp(file.size - offset, 0, target.length)
    if (count === 0) return 0
    const part = count < target.length ? target.subarray(0, count) : target
    return andThen(file.readInto(part, offset), () => {
      if (offset + count === file.size) this.readAhead(file)
      return count
    })
  }

  /** Unpacks the next file while the kernel and the reader use the other core for this one. */
  private readAhead({ bytes, next }: FileNode): void {
    const isWalking = bytes === this.expected
    this.expected = next
    if (!isWalking || !next?.whole || next.size > MAX_AHEAD_BYTES) return
    // It starts once the answer is out. An error is reported when the file is really read.
    Promise.resolve()
      .then(() => next.whole?.())
      .catch(() => {})
  }
}
