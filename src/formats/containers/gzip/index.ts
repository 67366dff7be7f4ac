/** gzip, around another container: .adz, .tar.gz. */
import { inflated } from '../../../compression/deflate.js'
import { unlessDamaged } from '../../../io/errors.js'
import { checkLimit, limits } from '../../../io/limits.js'
import { holdsText } from '../../../io/reader.js'
import { type ByteSource, readRange } from '../../../io/source.js'
import { exactly, unpacked } from '../../common/unpacked.js'
import {
  type Context,
  type FileEntry,
  type Format,
  reject,
  Score,
  type Wrapper,
} from '../../format.js'

const SMALL_BYTES = 2 ** 20
const SHORTEST_FILE = 18

async function* withinLimits(packed: ByteSource, wanted: number): AsyncGenerator<Buffer> {
  let size = 0
  for await (const chunk of inflated(packed, wanted, 'gzip')) {
    checkLimit('spooledBytes', (size += chunk.length))
    yield chunk
  }
}

/**
 * The last four bytes give the size, unless the file is padded, cut or several in a row. Counting
 * is sure, but a large file is spared it if those bytes are believable.
 */
async function unpackedSize(packed: ByteSource): Promise<number> {
  const declared = (await readRange(packed, packed.size - 4, 4)).readUInt32LE()
  const isBelievable = declared > packed.size * 0.99 && declared <= limits.spooledBytes.max
  const isPadding = declared === 0x1a1a1a1a
  if (packed.size > SMALL_BYTES && isBelievable && !isPadding) return declared
  let size = 0
  // Damage is reported once the content turns out to be wanted.
  await unlessDamaged(async () => {
    for await (const chunk of withinLimits(packed, Infinity)) size += chunk.length
  })
  return size
}

/** As much as can be unpacked, and then zeros: damage matters only if this shows a container. */
async function startOf(packed: ByteSource, length: number): Promise<Buffer> {
  const start = Buffer.alloc(length)
  let at = 0
  await unlessDamaged(async () => {
    for await (const chunk of withinLimits(packed, length)) {
      if ((at += chunk.copy(start, at)) === length) break
    }
  })
  return start
}

async function open({ bytes: packed }: FileEntry, { store }: Context): Promise<Wrapper> {
  const size = await unpackedSize(packed)
  return {
    inner: unpacked(
      store,
      size,
      () => exactly(size, withinLimits(packed, size)),
      length => startOf(packed, length),
    ),
  }
}

export const gzip: Format = {
  name: 'gzip',
  container: true,
  wraps: true,
  files: [
    {
      probe: ({ file, head }) =>
        holdsText(head, '\x1f\x8b\x08') && file.bytes.size >= SHORTEST_FILE
          ? { score: Score.shortMagic }
          : reject('it lacks the magic number of gzip'),
      open,
    },
  ],
}
