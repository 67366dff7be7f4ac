/** gzip, around another container: .adz, .tar.gz. */
import { inflated } from '../../../compression/deflate.js'
import { holdsText } from '../../../io/reader.js'
import { type ByteSource, readRange } from '../../../io/source.js'
import { wrapperOf } from '../../common/wrapper.js'
import {
  type Context,
  type FileEntry,
  type Format,
  reject,
  Score,
  type Wrapper,
} from '../../format.js'

const SHORTEST_FILE = 18

/** The last four bytes give the size, unless the file is padded, cut or several in a row. */
async function declaredSize(packed: ByteSource): Promise<number | undefined> {
  const size = (await readRange(packed, packed.size - 4, 4)).readUInt32LE()
  return size > packed.size * 0.99 && size !== 0x1a1a1a1a ? size : undefined
}

async function open({ bytes }: FileEntry, { store }: Context): Promise<Wrapper> {
  return wrapperOf(
    bytes,
    wanted => inflated(bytes, wanted, 'gzip'),
    await declaredSize(bytes),
    store,
  )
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
