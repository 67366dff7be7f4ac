import type { ByteSource } from '../io/source.js'
import type { FileNode } from './nodes.js'

/** A wrong guess must not hold up other readers. */
const MAX_BYTES = 512 * 1024

/** Unpacks the next entry while the kernel hands the last one to a reader that walks a folder. */
export class ReadAhead {
  private expected: ByteSource | undefined

  after({ bytes, following }: FileNode): void {
    const isWalking = bytes === this.expected
    this.expected = following
    if (!isWalking || !following?.whole || following.size > MAX_BYTES) return
    // It starts once the answer is out. Any damage is reported when the entry is really read.
    Promise.resolve()
      .then(() => following.whole?.())
      .catch(() => {})
  }
}
