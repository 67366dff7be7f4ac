import { bigEndian } from '../../../io/reader.js'
import { readStart, slice } from '../../../io/source.js'
import { signedBytesSound } from '../../common/amiga.js'
import { type FileType, reject, Score } from '../../format.js'

const HEADER_BYTES = 6
/** What an Amiga can sensibly play. */
const RATES = { least: 2000, most: 32_000 }

export const sound: FileType = {
  probe({ file, head, insisted }) {
    const reader = bigEndian(head)
    const [count, rate] = [reader.u32(), reader.u16()]
    if (count === 0 || count !== file.bytes.size - HEADER_BYTES) {
      return reject(`it does not hold the ${count} samples that a sound would declare`)
    }
    const isLikely = rate >= RATES.least && rate <= RATES.most
    return isLikely || (insisted && rate > 0)
      ? { score: Score.structure }
      : reject(`no sound plays at ${rate} Hz`)
  },

  async open({ bytes }) {
    const rate = bigEndian(await readStart(bytes, HEADER_BYTES), 4).u16()
    const content = signedBytesSound(rate, slice(bytes, HEADER_BYTES, bytes.size - HEADER_BYTES))
    return { summary: "a King's Bounty sound", siblings: async () => [{ suffix: '.wav', content }] }
  },
}
