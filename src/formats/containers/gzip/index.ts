/** gzip, around another container: .adz, .tar.gz. */
import { crc32 } from 'node:zlib'
import { inflated } from '../../../compression/deflate.js'
import { damaged } from '../../../io/errors.js'
import { limits } from '../../../io/limits.js'
import { clamp } from '../../../io/numbers.js'
import { holdsText, littleEndian } from '../../../io/reader.js'
import { type ByteSource, readRange, slice } from '../../../io/source.js'
import { wrapperOf } from '../../common/wrapper.js'
import {
  type Context,
  type FileEntry,
  type Format,
  reject,
  Score,
  type Wrapper,
} from '../../format.js'

const MAGIC = '\x1f\x8b\x08'
const SHORTEST_FILE = 18
const TRAILER_BYTES = 8
const LONGEST_NAMES = 4096
const Flag = { checksum: 2, extra: 4, name: 8, comment: 16 } as const

/** Where the deflate stream of the member at `start` begins. */
async function afterHeader(file: ByteSource, start: number): Promise<number> {
  const fixed = await readRange(file, start, 12)
  const flags = fixed[3]!
  const at = start + 10 + (flags & Flag.extra ? 2 + fixed.readUInt16LE(10) : 0)
  const reader = littleEndian(await readRange(file, at, clamp(file.size - at, 0, LONGEST_NAMES)))
  if (flags & Flag.name) reader.terminated()
  if (flags & Flag.comment) reader.terminated()
  return at + reader.position + (flags & Flag.checksum ? 2 : 0)
}

/** The members one after the other. Whatever follows the last is passed over, as gzip does and zlib does not. */
async function* contentOf(file: ByteSource, wanted: number): AsyncGenerator<Buffer> {
  for (
    let at = 0;
    at + SHORTEST_FILE <= file.size && holdsText(await readRange(file, at, 3), MAGIC);
  ) {
    at = await afterHeader(file, at)
    const chunks = inflated(slice(file, at, Math.max(0, file.size - at)), wanted)
    let crc = 0
    try {
      let next = await chunks.next()
      for (; !next.done; next = await chunks.next()) {
        crc = crc32(next.value, crc)
        yield next.value
      }
      at += next.value
    } finally {
      await chunks.return(0)
    }
    if ((await readRange(file, at, TRAILER_BYTES)).readUInt32LE() !== crc) {
      throw damaged('it fails its CRC')
    }
    at += TRAILER_BYTES
  }
}

/** The last four bytes give the size, unless the file is padded, cut or several in a row. */
async function declaredSize(packed: ByteSource): Promise<number | undefined> {
  const size = (await readRange(packed, packed.size - 4, 4)).readUInt32LE()
  return size > packed.size * 0.99 && size < packed.size * limits.ratio.max && size !== 0x1a1a1a1a
    ? size
    : undefined
}

async function open({ bytes }: FileEntry, { store }: Context): Promise<Wrapper> {
  const wrapper = await wrapperOf(
    bytes,
    wanted => contentOf(bytes, wanted),
    await declaredSize(bytes),
    store,
  )
  return { ...wrapper, hasChecksums: true }
}

export const gzip: Format = {
  name: 'gzip',
  container: true,
  wraps: true,
  files: [
    {
      probe: ({ file, head }) =>
        holdsText(head, MAGIC) && file.bytes.size >= SHORTEST_FILE
          ? { score: Score.shortMagic }
          : reject('it lacks the magic number of gzip'),
      open,
    },
  ],
}
