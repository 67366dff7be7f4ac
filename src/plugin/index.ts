/**
 * `mount-retro/plugin`: the public contract for formats. Nothing here may ever change its meaning,
 * so it is smaller than the inner one. docs/plugins.md is the tutorial.
 */
import { damaged as damage } from '../io/errors.js'
import { checkLimit as checkAnyLimit } from '../io/limits.js'
import { indexAt, startsOf } from '../io/numbers.js'
import { ByteReader, outOfRange } from '../io/reader.js'
import type { Bytes, Limit, Reader } from './types.js'

export type * from './types.js'

/** The error to throw when a file's bytes are wrong. mount-retro adds the file's name. */
export function damaged(cause: string): Error {
  return damage(cause)
}

/** Throws if a number read from a file is too large. Call it before spending memory on that number. */
export function checkLimit(limit: Limit, found: number): void {
  checkAnyLimit(limit, found)
}

/** A reader of numbers whose lowest byte comes first. */
export function littleEndian(bytes: Buffer, position = 0): Reader {
  return new ByteReader(bytes, false, position)
}

/** A reader of numbers whose highest byte comes first. */
export function bigEndian(bytes: Buffer, position = 0): Reader {
  return new ByteReader(bytes, true, position)
}

/** A part of some bytes, which reads nothing yet. One that reaches past their end is damaged when it is read. */
export function slice(bytes: Bytes, start: number, size: number): Bytes {
  return {
    size,
    async read(offset, length) {
      if (offset < 0 || offset + length > size) throw outOfRange(offset, length, size)
      if (length === 0) return Buffer.alloc(0)
      if (start < 0 || start + size > bytes.size) throw outOfRange(start, size, bytes.size)
      return bytes.read(start + offset, length)
    },
  }
}

/** Several pieces as one, which reads nothing yet. */
export function concat(parts: readonly Bytes[]): Bytes {
  const starts = startsOf(parts.map(part => part.size))
  const size = starts.at(-1)!
  return {
    size,
    async read(offset, length) {
      const end = offset + length
      if (offset < 0 || end > size) throw outOfRange(offset, length, size)
      const pieces: Buffer[] = []
      let at = offset
      for (let index = indexAt(offset, parts.length, each => starts[each]!); at < end; index++) {
        const until = Math.min(starts[index + 1]!, end)
        if (until > at) pieces.push(await parts[index]!.read(at - starts[index]!, until - at))
        at = until
      }
      return Buffer.concat(pieces)
    },
  }
}
