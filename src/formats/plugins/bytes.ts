/** A plug-in's bytes as a `ByteSource`. */
import { checkLimit } from '../../io/limits.js'
import { type ByteSource, fromBytes } from '../../io/source.js'
import type { Store } from '../../io/store.js'
import type * as Plugin from '../../plugin/types.js'
import type { Guard } from './guard.js'

const unpackedSources = new WeakMap<object, ByteSource>()

export const isSize = (size: unknown): boolean => Number.isSafeInteger(size) && Number(size) >= 0
export const isUnpacked = (bytes: object): boolean => unpackedSources.has(bytes)

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)
}

export function exactly(size: number, bytes: unknown, what: string, guard: Guard): Buffer {
  guard.expect(bytes instanceof Uint8Array, `${what} gave no bytes`)
  const { length } = bytes as Uint8Array
  guard.expect(length === size, `${what} gave ${length} bytes in place of ${size}`)
  return asBuffer(bytes as Uint8Array)
}

export function unpackedBytes(
  size: number,
  unpack: () => Uint8Array | Promise<Uint8Array>,
  guard: Guard,
  store: Store,
): Plugin.Bytes {
  const source = store.bytes(size, async () => {
    checkLimit('unpackedBytes', size)
    // The copy is the cache's own, whatever the plug-in does with its buffer afterwards.
    return Buffer.from(exactly(size, await guard.run(unpack), 'unpacking', guard))
  })
  const bytes = guard.bytesOf(source)
  unpackedSources.set(bytes, source)
  return bytes
}

export function sourceFrom(bytes: Plugin.Bytes | Uint8Array, guard: Guard): ByteSource {
  if (bytes instanceof Uint8Array) return fromBytes(asBuffer(bytes))
  guard.expect(isSize(bytes?.size) && typeof bytes.read === 'function', 'bytes lack size or read')
  return (
    unpackedSources.get(bytes) ?? {
      size: bytes.size,
      async readInto(target, offset) {
        const part = await guard.run(() => bytes.read(offset, target.length))
        exactly(target.length, part, 'a read', guard).copy(target)
      },
    }
  )
}
