import { damaged } from '../../io/errors.js'
import { checkLimit } from '../../io/limits.js'
import { type ByteSource, gather } from '../../io/source.js'
import type { Store } from '../../io/store.js'
import { yieldToLoop } from '../../io/tasks.js'

/** The most that a container's member takes in memory. A larger one goes to a temporary file. */
export const MAX_IN_MEMORY = 8 * 2 ** 20

/** Bytes that come as a stream. None is served before the stream has ended without an error. */
export function unpacked(
  store: Store,
  size: number,
  chunks: () => AsyncIterable<Buffer>,
  start?: ByteSource['start'],
): ByteSource {
  return size > MAX_IN_MEMORY
    ? store.spool(size, chunks, start)
    : store.bytes(size, () => gather(chunks(), size, { toEnd: true }), start)
}

/** Passes on exactly `size` bytes, or fails. */
export async function* exactly(
  size: number,
  chunks: AsyncIterable<Buffer> | Buffer[],
): AsyncGenerator<Buffer> {
  let found = 0
  for await (const chunk of chunks) {
    found += chunk.length
    if (found > size) break
    yield chunk
    await yieldToLoop()
  }
  if (found !== size) throw damaged(`it does not hold the ${size} bytes declared`)
}

/** For LZMA and its like. Small sizes pass, since a nearly empty floppy packs to almost nothing. */
export function checkStrongRatio(packedSize: number, size: number): void {
  if (size > MAX_IN_MEMORY) checkLimit('strongRatio', size / Math.max(packedSize, 1))
}
