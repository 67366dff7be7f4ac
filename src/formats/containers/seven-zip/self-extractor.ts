/** A program that unpacks itself is a program first, so only the user's word makes it an archive. */
import { holdsText } from '../../../io/reader.js'
import { type ByteSource, readStart, slice } from '../../../io/source.js'
import { type FileType, HEAD_BYTES, reject, Score } from '../../format.js'
import type { Kind } from './archive.js'

/** RAR allows its unpacker no more. */
const MAX_PROGRAM_BYTES = 4 * 2 ** 20
/** DOS and Windows, Linux, scripts, the Amiga and the Atari ST. */
const PROGRAM_MAGICS = ['MZ', 'ZM', '\x7fELF', '#!', '\0\0\x03\xf3', '\x60\x1a']

/** The program holds the magic number too, so only a header with the right checksum counts. */
async function startIn(bytes: ByteSource, kind: Kind): Promise<number | undefined> {
  const start = await readStart(bytes, MAX_PROGRAM_BYTES)
  const [mark, offset] = kind.mark
  for (
    let at = start.indexOf(mark, offset, 'latin1');
    at >= 0;
    at = start.indexOf(mark, at + 1, 'latin1')
  ) {
    if (kind.matches(start.subarray(at - offset)) && kind.isSound(start.subarray(at - offset))) {
      return at - offset
    }
  }
  return undefined
}

/** The type of the archives of one kind, with or without a program in front. `open` gets them without. */
export function typeOf(kind: Kind, score: number, open: FileType['open']): FileType {
  const lacksMagic = reject(`it lacks the magic number of ${kind.what}`)
  return {
    probe({ file, head, isSource, forced }) {
      if (kind.matches(head)) return { score }
      const isProgram =
        PROGRAM_MAGICS.some(magic => holdsText(head, magic)) || /\.com$/i.test(file.name)
      if (!isSource || !(isProgram || forced)) return lacksMagic
      return startIn(file.bytes, kind).then(start => (start ? { score: Score.last } : lacksMagic))
    },
    async open(file, context) {
      const { bytes } = file
      if (kind.matches(await readStart(bytes, HEAD_BYTES))) return open(file, context)
      const start = (await startIn(bytes, kind))!
      return open({ ...file, bytes: slice(bytes, start, bytes.size - start) }, context)
    },
  }
}
